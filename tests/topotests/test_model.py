# SPDX-License-Identifier: GPL-2.0-or-later
"""Random RPCs and events against real zebra, compared with a model after each settle.

I2RSD_MODEL_SEEDS="FIRST LAST" runs other histories; I2RSD_MODEL_ROUNDS makes them longer.
"""

import os
import random

import pytest
from i2rs import model, rib_path
from i2rs.tree import bare, refusal, ribs
from i2rslab import Lab, wait_for
from i2rslab.reference import Reference, Route, as_yang, device, far_prefix
from i2rslab.state import Events, clear, kernel_shares, settle, states

RIB = "default"
LINKS = range(1, 5)
IDS = range(1, 8)
INDEXES = range(14)
FAR = range(2)
PREFIXES = [f"192.0.{n}.0/24" for n in range(6)]

FIRST_SEED, LAST_SEED = map(int, os.environ.get("I2RSD_MODEL_SEEDS", "1 3").split())
ROUNDS = int(os.environ.get("I2RSD_MODEL_ROUNDS", 70))


@pytest.fixture(scope="module")
def lab():
    with Lab() as lab:
        r1 = lab.router("r1", ["zebra", "i2rsd"])
        for link in LINKS:
            lab.link(r1, lab.host(f"n{link}"), f"10.0.{link}.0/24")
        yield lab.start()


class History:
    """Does the same random things to a router and to the model."""

    def __init__(self, lab, seed):
        self.lab, self.r1 = lab, lab.r1
        self.random = random.Random(seed)
        self.model = Reference(LINKS)
        self.events = Events(self.r1)
        self.at_subscription = {}, {}

    def expect(self, accepted, rpc, content):
        print(rpc, content)
        assert (not refusal(self.r1.client.call(rpc, content))) == accepted
        return accepted

    def nexthop(self):
        pick = self.random.choice
        ids = self.random.sample(IDS, pick([1, 2, 2, 3]))
        return pick([("neighbour", pick(LINKS))] * 4 + [
            ("interface", pick(LINKS)), ("far", pick(FAR)), ("id", pick(IDS)),
            *[("balance", {id: self.random.randint(1, 9) for id in ids}),
              ("protect", {id: self.random.randint(1, 4) for id in ids})] * 2])

    def route(self, prefix):
        """Routes to gateways use only neighbours, so the model needs no rule for loops."""
        if prefix in PREFIXES:
            nexthop = self.random.choice([("discard",), self.nexthop(), self.nexthop(),
                                          *[("id", self.random.choice(IDS))] * 5])
        else:
            nexthop = ("neighbour", self.random.choice(LINKS))
        return Route(prefix, self.random.randint(1, 3), nexthop)

    def write_nexthop(self):
        id, nexthop = self.random.choice(IDS), self.nexthop()
        if self.expect(self.model.accepts(nexthop, id), "nh-add",
                       {"rib-name": RIB, **model.nexthop(as_yang(nexthop), id)}):
            self.model.nexthops[id] = nexthop

    def delete_nexthop(self):
        id = self.random.choice(IDS)
        if self.expect(id in self.model.nexthops and not self.model.in_use(id), "nh-delete",
                       {"rib-name": RIB, "nexthop-id": id}):
            del self.model.nexthops[id]

    def add_route(self):
        index = self.random.choice(INDEXES)
        route = self.route(self.random.choice(PREFIXES + [far_prefix(n) for n in FAR]))
        entry = model.route(index, route.prefix, as_yang(route.nexthop), route.preference)
        if self.expect(index not in self.model.routes and self.model.accepts(route.nexthop),
                       "route-add", model.batch(RIB, [entry])):
            self.model.routes[index] = route

    def update_route(self):
        index = self.random.choice(INDEXES)
        old = self.model.routes.get(index)
        new = self.route(old.prefix if old else PREFIXES[0])
        if old and self.random.random() < 0.5:
            new, change = new._replace(nexthop=old.nexthop), model.new_attributes(new.preference)
        else:
            new = new._replace(preference=old and old.preference)
            change = model.new_nexthop(as_yang(new.nexthop))
        if self.expect(bool(old) and self.model.accepts(new.nexthop), "route-update",
                       model.update_batch(RIB, [model.update(index, change)])):
            self.model.routes[index] = new

    def delete_route(self):
        index = self.random.choice(INDEXES)
        if self.expect(index in self.model.routes, "route-delete", model.batch(RIB, [index])):
            del self.model.routes[index]

    def set_link(self, link, up):
        print("link", link, "up" if up else "down")
        ends = [self.r1.port(f"n{link}"), self.lab[f"n{link}"].port("r1")]
        for end in ends if up else [self.random.choice(ends)]:
            end.up() if up else end.down()
        (self.model.up.add if up else self.model.up.discard)(link)

    def set_address(self, link, present):
        if present != (link in self.model.addressed):
            print("address", link, present)
            self.r1.ip(f"address {'add' if present else 'del'} 10.0.{link}.1/24 dev {device(link)}")
            self.model.addressed ^= {link}

    def change_link(self):
        self.set_link(self.random.choice(LINKS), self.random.random() < 0.65)

    def flap_link(self):
        link = self.random.choice(LINKS)
        with self.r1.frozen(self.random.choice(["zebra", "i2rsd"])):
            self.set_link(link, False)
            self.set_link(link, True)

    def change_address(self):
        self.set_address(self.random.choice(LINKS), self.random.random() < 0.75)

    def damage(self):
        victims = [f"route del {each['dst']}" for each in self.r1.routes("proto 199")]
        victims += [f"nexthop del id {each['id']}" for each in self.r1.nexthops()]
        # One draw, so that the history does not depend on what the kernel has just now.
        draw = self.random.random()
        for victim in victims[int(draw * len(victims)):][:1]:
            print(victim)
            self.r1.execute(f"ip {victim}")

    def restart_zebra(self):
        stop = self.random.choice([self.r1.stop, self.r1.kill])
        print("zebra", stop.__name__)
        stop("zebra")
        self.r1.start("zebra")

    def restart_i2rsd(self):
        stop = self.random.choice([self.r1.stop, self.r1.kill])
        print("i2rsd", stop.__name__)
        stop("i2rsd")
        self.events.__exit__()
        # Nothing changes until zebra answers, so a read and a subscription miss nothing.
        with self.r1.frozen("zebra"):
            self.r1.start("i2rsd", wait=False)
            self.r1.client.wait_ready()
            self.events = Events(self.r1)
            self.at_subscription = self.reported()

    ACTIONS = {write_nexthop: 24, delete_nexthop: 3, add_route: 24, update_route: 12,
               delete_route: 7, change_link: 14, flap_link: 4, change_address: 4, damage: 5,
               restart_zebra: 0.7, restart_i2rsd: 1}

    def act(self):
        (action,) = self.random.choices(list(self.ACTIONS), list(self.ACTIONS.values()))
        action(self)

    def notified(self):
        routes = {int(change["route-index"]): not change.get("frr-i2rs:deleted") and states(change)
                  for change in self.events.named("route-change")}
        nexthops = {change["nexthop"].get("nexthop-id"): bare(change["nexthop-state"])
                    for change in self.events.named("nexthop-resolution-status-change")}
        routes, nexthops = self.at_subscription[0] | routes, self.at_subscription[1] | nexthops
        return ({index: state for index, state in routes.items() if state},
                {id: state for id, state in nexthops.items() if id in self.model.nexthops})

    def reported(self):
        (rib,) = ribs(self.r1.client.get(rib_path(RIB)))
        return ({int(each["route-index"]): states(each["route-status"])
                 for each in rib.get("route-list", [])},
                {each["nexthop-id"]: bare(each["nexthop-status"]["nexthop-state"])
                 for each in rib.get("frr-i2rs:nexthop", [])})

    def agrees(self):
        expected = self.model.route_states(), self.model.nexthop_states()
        assert self.reported() == expected
        assert self.notified() == expected

        nexthops = {each["id"]: each for each in self.r1.nexthops()}
        kernel = {each["dst"]: kernel_shares(self.r1, each, nexthops)
                  for each in self.r1.routes("proto 199")}
        wanted = self.model.kernel()
        assert kernel.keys() == wanted.keys()
        for prefix, shares in wanted.items():
            assert kernel[prefix].keys() <= shares.keys(), prefix
            assert {way: kernel[prefix].get(way, 0) for way in shares} == \
                pytest.approx(shares, abs=0.015), prefix
        return True


@pytest.mark.parametrize("seed", range(FIRST_SEED, LAST_SEED + 1))
def test_history(lab, seed):
    lab.r1.client.rib_add(RIB)
    history = History(lab, seed)
    installed = 0
    try:
        for _ in range(ROUNDS):
            for _ in range(history.random.randint(1, 6)):
                history.act()
            settle(lab.r1)
            wait_for(history.agrees)
            print("-- agreed")
            installed += len(history.model.kernel())
    finally:
        history.events.__exit__()
        for link in LINKS:
            history.set_link(link, True)
            history.set_address(link, True)
        clear(lab.r1)
    assert installed > 2 * ROUNDS, "the history was too poor to show anything"
