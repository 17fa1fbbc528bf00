# SPDX-License-Identifier: GPL-2.0-or-later
"""Reading ietf-routing's RIBs and writing its static routes, for the test_routing modules."""

from i2rs.tree import bare

ROUTING = "/ietf-routing:routing"
PROTOCOLS = f"{ROUTING}/control-plane-protocols"


def plain(tree):
    """The same tree without the modules in its names."""
    if isinstance(tree, dict):
        return {bare(name): plain(value) for name, value in tree.items()}
    return [plain(each) for each in tree] if isinstance(tree, list) else tree


def module_of(address):
    return f"ietf-ipv{6 if ':' in address else 4}-unicast-routing"


def primary(address):
    return "ipv6-primary" if ":" in address else "ipv4-primary"


def rib_path(name):
    return f"{ROUTING}/ribs/rib[name='{name}']"


def ribs(router, path=f"{ROUTING}/ribs"):
    found = plain(router.client.get(path)).get("routing", {}).get("ribs", {}).get("rib", [])
    return {rib["name"]: rib for rib in found}


def entries(router, prefix, rib=None):
    """The routes of zebra for one destination."""
    rib = rib or primary(prefix)
    path = f"{rib_path(rib)}/routes/route[{module_of(prefix)}:destination-prefix='{prefix}']"
    return ribs(router, path).get(rib, {}).get("routes", {}).get("route", [])


def hops(route):
    next_hop = route["next-hop"]
    return next_hop["next-hop-list"]["next-hop"] if "next-hop-list" in next_hop else [next_hop]


def active_route(router, address, rib=None):
    output = router.client.call(f"{rib_path(rib or primary(address))}/active-route",
                                {f"{module_of(address)}:destination-address": address})
    return plain(output).get("route")


def hop(address=None, interface=None, preference=None, tag=None):
    leaves = {"next-hop-address": address, "outgoing-interface": interface,
              "ietf-rib-extension:preference": preference, "ietf-rib-extension:tag": tag}
    return {name: value for name, value in leaves.items() if value is not None}


def listed(*members):
    return {"next-hop-list": {"next-hop": [{"index": f"{index}", **member}
                                           for index, member in enumerate(members)]}}


def statics(routes, name="main", **leaves):
    """The configuration of one instance. routes maps each prefix to its next-hop."""
    families = {}
    for prefix, next_hop in routes.items():
        family = f"{module_of(prefix)}:ipv{6 if ':' in prefix else 4}"
        families.setdefault(family, {"route": []})["route"].append(
            {"destination-prefix": prefix, "next-hop": next_hop})
    instance = {"type": "ietf-routing:static", "name": name, "static-routes": families, **leaves}
    return {ROUTING[1:]: {"control-plane-protocols": {"control-plane-protocol": [instance]}}}
