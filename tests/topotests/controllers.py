# SPDX-License-Identifier: GPL-2.0-or-later
"""A router with all three kinds of listener, and controllers that have certificates."""

from contextlib import ExitStack, contextmanager

import pytest
from certificates import FILES, MAKE_CERTIFICATES, TLS_PORT, tls_client
from i2rs import INSTANCE, Client, Refused, model
from i2rs.tree import failures, ribs
from i2rslab import Lab

SOCKET = "/run/frr/i2rsd.grpc"
NAMES = ("alice", "bob", "(operator)")
DISCARD = model.special("discard")

# The Unix user of the tests, with every right.
ADMIN = """
client root priority 4294967295
client root rib * write
client root configuration write
"""


@contextmanager
def controllers_lab():
    with Lab() as lab:
        options = f"grpc:50051,unix,tls=127.0.0.1:{TLS_PORT},{FILES}"
        r1 = lab.router("r1", ["zebra", "i2rsd"], arguments={"i2rsd": ["-M", options]})
        lab.link(r1, lab.host("h1"), "10.0.1.0/24")
        r1.run(MAKE_CERTIFICATES + "".join(f"issue '{name}' ca 1 -subj '/CN={name}'\n"
                                           for name in NAMES))
        yield lab.start()


class Controllers(ExitStack):
    """One test's connections. It starts with root as the only client, and leaves no RIB."""

    def __init__(self, router):
        super().__init__()
        self.router = router
        router.configure(f"no i2rs\ni2rs\n{ADMIN}")
        self.admin = self.connect("root")
        self.admin.wait_ready()

    def connect(self, name):
        if name == "root":
            return self.enter_context(Client(self.router.path(SOCKET), timeout=60))
        if name == "(anonymous)":
            return self.enter_context(Client(self.router.target(), timeout=60))
        return self.enter_context(tls_client(self.router, name))

    def settings(self, *lines):
        self.router.vtysh("configure", "i2rs", *lines)

    def grant(self, name, *rights):
        self.settings(*(f"client {name} {right}" for right in rights))

    def admit(self, name, *rights):
        self.grant(name, *rights)
        return self.connect(name)

    def shown(self, name):
        clients = self.router.vty_json("i2rsd", "show i2rs clients json")["clients"]
        return next(each for each in clients if each["name"] == name)

    def __exit__(self, *exception):
        self.router.configure(f"no i2rs\ni2rs\n{ADMIN}")
        admin = self.connect("root")
        for name in rib_names(admin):
            admin.rib_delete(name)
        return super().__exit__(*exception)


def rib_names(client, path=f"{INSTANCE}/rib-list/name"):
    return [rib["name"] for rib in ribs(client.get(path))]


def prefix(index):
    return f"100.{64 + (index >> 16)}.{index >> 8 & 255}.{index & 255}/32"


def routes(indexes, via=DISCARD):
    return [model.route(index, prefix(index), via) for index in indexes]


def bulk(rib, count, via):
    return model.bulk(rib, 0, map(prefix, range(count)), model.route_body(via))


def owners(client, rib):
    return {int(route["route-index"]): route["route-status"]["frr-i2rs:owner"]
            for route in client.routes(rib)}


def error_codes(output):
    own = [code for name, code in output.items() if name.endswith("error-code")]
    return {*own, *(failure.code for failure in failures(output))}


@contextmanager
def refused(code, text):
    with pytest.raises(Refused) as caught:
        yield
    assert error_codes(caught.value.output) == {code}, caught.value
    assert text in str(caught.value)
