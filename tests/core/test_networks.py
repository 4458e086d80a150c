"""Networks as they are built, and the keys that describe them."""

import hashlib
import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, strategies as st
from scipy import stats

from cyclescope import InputError, Scenario, load
from cyclescope.scenario import keys
from cyclescope.scenario.networks import NETWORKS
from cyclescope.scenario.networks.graph import Graph
from cyclescope.simulation.engine import Simulation


def scenario_on(kind, size, **network):
    return Scenario(population={"size": size}, network={"kind": kind, **network})


def links_of(kind, size, seed=1, **network):
    return Graph.of(scenario_on(kind, size, **network).topology, seed).links


def as_set(links):
    return {tuple(sorted(link)) for link in np.array(list(links)).tolist()}


@pytest.mark.parametrize("wrap", [True, False])
@pytest.mark.parametrize("side", [4, 7])
def test_lattices(side, wrap):
    grid = nx.grid_2d_graph(side, side, periodic=wrap)
    line = nx.cycle_graph(side) if wrap else nx.path_graph(side)
    for neighbours, graph in ((4, grid), (8, nx.strong_product(line, line))):
        expected = nx.convert_node_labels_to_integers(graph, ordering="sorted").edges
        found = links_of("lattice", side**2, neighbours=neighbours, wrap=wrap)
        assert as_set(found) == as_set(expected)


def test_rings():
    assert as_set(links_of("ring", 11, neighbours=6)) == as_set(
        nx.circulant_graph(11, [1, 2, 3]).edges
    )
    assert as_set(links_of("ring", 11, wrap=False)) == as_set(nx.power(nx.path_graph(11), 2).edges)


@given(
    kind=st.sampled_from([kind for kind in NETWORKS if kind != "file"]),
    size=st.sampled_from([10, 11, 16, 25, 36, 64]),
    neighbours=st.sampled_from([2, 3, 4, 5, 8, 9, 12, 15, 32]),
    rewiring=st.sampled_from([0.02, 0.06, 0.5, 1]),
    wrap=st.booleans(),
    seed=st.integers(0, 2**63 - 1),
)
def test_every_network_is_simple_and_has_its_degrees(kind, size, neighbours, rewiring, wrap, seed):
    try:
        scenario = scenario_on(kind, size, neighbours=neighbours, rewiring=rewiring, wrap=wrap)
    except InputError:
        assume(False)
    topology = scenario.topology
    graph = Graph.of(topology, seed)
    assert len(as_set(graph.links)) == len(graph.neighbours) / 2 == topology.link_count
    assert graph.degrees.min() > 0
    assert topology.common_degree in (None, *{*graph.degrees.tolist()})
    if topology.common_degree:
        assert np.ptp(graph.degrees) == 0
    unwired = Graph.of(scenario.replace({"network.rewiring": 0}).topology, seed)
    assert np.array_equal(graph.degrees, unwired.degrees)


@pytest.mark.parametrize(("kind", "neighbours"), [("regular", 49), ("regular", 99), ("ring", 50)])
def test_the_densest_networks_are_built_too(kind, neighbours):
    links = links_of(kind, 100, neighbours=neighbours, rewiring=1)
    assert len(as_set(links)) == 50 * neighbours


def test_rewiring_replaces_its_fraction_and_keeps_the_earlier_long_links():
    plain, some, more = (as_set(links_of("lattice", 10_000, rewiring=q)) for q in (0, 0.2, 0.3))
    assert (len(some - plain), len(more - plain)) == pytest.approx((4000, 6000), abs=8)
    assert len(some - plain - more) < 16
    rows = np.array(list(some - plain)) // 100
    assert abs(stats.pearsonr(*np.concatenate([rows, rows[:, ::-1]]).T).statistic) < 0.06


def test_a_regular_network_is_random():
    # The number of triangles tends to Poisson's law, with mean (k − 1)³/6.
    triangles = [
        sum(nx.triangles(nx.Graph(links_of("regular", 300, seed).tolist())).values()) / 3
        for seed in range(60)
    ]
    assert np.mean(triangles) == pytest.approx(27 / 6, abs=4 * (27 / 6 / 60) ** 0.5)


def test_scale_free_degrees_follow_barabasi_and_albert():
    degrees = np.bincount(links_of("scale-free", 40_000, neighbours=8).ravel())
    assert degrees.mean() == 8
    for least in (5, 8, 16, 40):
        assert (degrees >= least).mean() == pytest.approx(4 * 5 / (least * (least + 1)), rel=0.1)


@pytest.mark.parametrize(
    ("kind", "size", "network", "checksum"),
    [
        ("lattice", 400, {"neighbours": 8, "rewiring": 0.3, "wrap": False}, "0cd6ef07cfa02bcf"),
        ("ring", 300, {"neighbours": 6, "rewiring": 1}, "7a520b303a435dcc"),
        ("regular", 300, {"neighbours": 9}, "25aff3280d4467df"),
        ("regular", 20, {"neighbours": 15}, "5108b5711f882c86"),
        ("scale-free", 300, {"neighbours": 5}, "4fcd9481c6982369"),
    ],
)
def test_a_seed_gives_the_same_network_and_places_in_every_release(kind, size, network, checksum):
    space = Simulation(scenario_on(kind, size, **network).replace({"seed": 7})).space
    facts = repr((space.links.tolist(), space.by_rank.tolist(), space.strategies.tolist()))
    assert hashlib.sha256(facts.encode()).hexdigest()[:16] == checksum


def test_rates_have_nothing_to_do_with_place_or_degree():
    simulation = Simulation(load("hubs", {"rates.spread": 1}))
    space = simulation.space
    pairs = [(space.degrees, space.rates), (np.arange(10_000), space.rates)]
    pairs += [space.rates[space.links].T, (space.strategies, space.rates)]
    assert all(abs(stats.spearmanr(*pair).statistic) < 0.04 for pair in pairs)
    assert np.array_equal(simulation.rates, np.sort(space.rates))
    assert np.array_equal(simulation.degrees, space.degrees[space.rates.argsort()])
    assert np.array_equal(simulation.strategies, space.strategies[space.rates.argsort()])


LATTICE = {"network.kind": "lattice", "population.size": 400}
GOODS = {"game.kind": "public-goods"}
PATH = [(node, node + 1) for node in range(11)]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"network.kind": "lattice"}, r"square, such as 196 \(14x14\) or 225 \(15x15\)"),
        ({"network.kind": "lattice", "population.size": 10}, r"9 \(3x3\) or 16 \(4x4\)$"),
        ({"network.kind": "lattice", "population.size": 4}, "the smallest lattice has 9"),
        ({"network.kind": "ring", "population.size": 2}, "needs 3 players or more"),
        (LATTICE | {"network.neighbours": 6}, "on a lattice: 4 or 8"),
        ({"network.kind": "ring", "network.neighbours": 5}, "an even number"),
        ({"network.kind": "ring", "network.neighbours": 200}, "fewer than population.size"),
        ({"network.kind": "ring", "network.neighbours": 150, "network.rewiring": 1}, "no room"),
        ({"network.kind": "regular", "network.neighbours": 3, "population.size": 11}, "two ends"),
        (
            {"network.kind": "regular", "network.neighbours": 12, "population.size": 10**6},
            "6,000,000 links.*the limit is 5,000,000",
        ),
        ({"network.kind": "file"}, "needs an edge list"),
        ({"network.kind": "ring", "network.links": PATH}, 'needs "file"'),
        ({"network.links": PATH, "population.size": 50}, "the network has 12 players"),
        ({"network.links": [(1, 1)]}, "0 linked nodes; allowed: 2 to"),
        ({"network.links": [1, 2, 3]}, "allowed: a list of pairs"),
        ({"network.links": "AAAAAAAA"}, "network.links: found 'AAAAAAAA'"),
        ({"network.wrap": "maybe"}, "true or false"),
        ({"population.rule": "best"}, "needs a network"),
        ({"population.layout": "centre"}, "has none"),
        ({"population.layout": "centre", "network.kind": "regular"}, "has none"),
        (GOODS | {"population.rule": "invasion"}, "played in groups"),
        (GOODS | LATTICE | {"network.self_play": True}, "not with oneself"),
        (GOODS | LATTICE | {"network.wrap": False}, "needs 4 neighbours; here they have unequal"),
        (GOODS | LATTICE | {"network.neighbours": 8}, "group of 5.* have 8 each"),
        (GOODS | {"network.kind": "scale-free"}, "unequal"),
    ],
)
def test_a_combination_without_meaning_is_refused_with_the_reason(changes, message):
    with pytest.raises(InputError, match=message):
        load().replace(changes)


def test_new_keys_leave_no_trace_at_their_default():
    changes = LATTICE | {"network.wrap": False, "population.schedule": "sequential"}
    changes |= {"population.payoffs": "averaged", "rates.applies_to": "teacher"}
    changed = load().replace(changes)
    assert Scenario(**changed.to_dict()) == changed
    reset = changed.replace(dict.fromkeys(changes))
    assert reset == load() == reset.replace(dict.fromkeys(changes))
    assert not {"network", "schedule", "payoffs", "layout", "applies_to"} & {
        word for key in keys.flattened(reset) for word in key.split(".")
    }
    assert "network" not in reset.to_dict(defaults=False)


@pytest.mark.parametrize(
    ("changes", "games", "rate"),
    [
        (LATTICE, 2, 0.5 / (4 * 2)),
        (LATTICE | {"network.wrap": False, "population.rule": "fermi"}, 0.5 * 3.8, 0.5),
        (LATTICE | {"population.payoffs": "averaged"}, 1, 0.5 / 2),
        (LATTICE | GOODS | {"population.rule": "best"}, 1, 0.5),
        ({"population.payoffs": "averaged"}, 1, 0.0025 * 99.5),
        ({"population.rule": "invasion"}, 99.5, 0.5),
        ({"population.rule": "fermi"}, 99.5, 0.0025),
    ],
)
def test_games_and_the_default_rate(changes, games, rate):
    scenario = load().replace(changes)
    assert (scenario.meetings.games_per_player, scenario.mean_rate) == pytest.approx((games, rate))


def test_nudges_keep_to_what_a_network_allows():
    scenario, kinds = load(), []
    for _ in range(5):
        scenario = scenario.replace(keys.nudge(scenario, "network.kind", 1))
        kinds.append(scenario.network.kind)
    assert kinds == ["lattice", "ring", "regular", "scale-free", "well-mixed"]
    lattice = load("lattice")
    sizes = [keys.nudge(lattice, "population.size", way)["population.size"] for way in (-1, 1)]
    assert sizes == [89**2, 123**2]
    assert keys.nudge(lattice, "network.neighbours", 1) == {"network.neighbours": 8}


@pytest.mark.parametrize("kind", ["lattice", "ring", "regular", "scale-free"])
def test_a_small_network_is_simple_and_whole_or_refused(kind):
    built = set()
    for size, k, rewiring, wrap in itertools.product(range(2, 10), range(2, 9), (0, 1), (1, 0)):
        values = {"neighbours": k, "rewiring": rewiring, "wrap": bool(wrap)}
        topology = NETWORKS[kind](size, **{key: values[key] for key in NETWORKS[kind].keys})
        try:
            topology.check()
        except InputError:
            continue
        built.add(size)
        for seed in range(3):
            graph = Graph.of(topology, seed)
            assert len(set(map(tuple, graph.links))) == topology.link_count
            assert (len(graph.degrees), graph.degrees.sum()) == (size, 2 * topology.link_count)
            assert topology.common_degree is None or set(graph.degrees) == {k}
    assert built == ({9} if kind == "lattice" else set(range(3, 10)))
