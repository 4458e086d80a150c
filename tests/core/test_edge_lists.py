"""A user's own network: from files as people save them, and from other libraries."""

import gzip
import json
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pandas
import pytest
from hypothesis import given, strategies as st
from scipy import io, sparse

from cyclescope import InputError, Run, Scenario, load, save_scenario
from cyclescope.files.edge_lists import read_links
from cyclescope.files.scenario import command_line
from cyclescope.notes import notes_to
from cyclescope.scenario.networks.links import MOST_LINKS, unpacked

#: A wheel with a tail, so that no two numberings look alike.
LINKS = [(0, node) for node in range(1, 10)] + [(node, node + 1) for node in range(1, 11)]
NAMES = ["Ann Lee", "Bob", "Cy, Jr", "Dée", "Eve", "Fay", "Gus", "Hal", "Ivy", "Jo", "Kit", "Lu"]
GRAPH = nx.Graph(LINKS)


def rows(form, names=range(12)):
    return "".join(form.format(names[one], names[other]) + "\n" for one, other in LINKS)


def timed(form, start, step):
    lines = (form.format(t=start + step * n, i=i, j=j) for n, (i, j) in enumerate(LINKS))
    return "\n".join(lines)


def read(content, columns=None):
    """The links, and the choices that the note tells."""
    Path("links.txt").write_bytes(content if isinstance(content, bytes) else content.encode())
    links, note = heard(lambda: read_links(Path("links.txt"), columns))
    return links, note.partition("; read as ")[2].partition("; ")[2]


def heard(links):
    notes = []
    with notes_to(notes.append):
        return list(map(tuple, unpacked(links()).tolist())), " ".join(notes)


@pytest.mark.parametrize(
    "content",
    [
        *(rows(f"{{}}{mark}{{}}") for mark in ("\t", " ", "   ", ",", ", ", ";", "|", "-", ":")),
        *(rows(f"{{}} {arrow} {{}}") for arrow in ("->", "--", "<->", "-")),
        rows("({}, {}),"),
        rows("{1} {0} # a friend"),
        rows("{},{},1"),
        rows("{},{}", range(1, 13)),
        rows("{};{}", [f"{node:,}".replace(",", ".") for node in range(995, 1007)]),
        rows("{},{}", [2**63 + node for node in range(12)]),
        rows("{} {}", "abcdefghijkl"),
        rows('"{}","{}"', NAMES),
        rows('"{}" "{}"', NAMES),
        rows("{}\t{}", NAMES).encode("utf-16"),
        rows("{};{}", NAMES).replace("\n", "\r\n").encode("cp1252"),
        rows("{},{}").replace("\n", "\r").encode("utf-8-sig"),
        gzip.compress(("# Nodes: 12\n# FromNodeId\tToNodeId\n" + rows("{}\t{}")).encode(), mtime=0),
        "Source,Target\n" + rows("{},{}") + ",\n\n",
        "sep=;\nOur class;\n\nfrom;to\n" + rows("{};{}", NAMES),
        "| from | to |\n|---|---|\n" + rows("| {} | {} |", NAMES),
        '"a" "b"\n' + "".join(f'"{n}" {a} {b}\n' for n, (a, b) in enumerate(LINKS, 1)),
        rows("{},{}").replace("0,3", "0 3").replace("0,4", "0\t4"),
        rows("{} {}\t1"),
        rows("{}\t{} 1"),
        rows("{} {}\t1", "abcdefghijkl"),
        rows("{} {}", [f"{node // 4},{node % 4}" for node in range(12)]),
        rows("{} {}", [letter + mark for letter in "abcdef" for mark in ("", "'")]),
        rows("{},{}", [f"#{letter}" for letter in "abcdefghijkl"]),
        rows("{},{}.0"),
        "#Nodes 12\n#source target\n" + rows("{} {}"),
    ],
    ids=lambda content: ascii(content[:24]),
)
def test_every_way_to_write_a_link(content):
    assert read(content) == (LINKS, "")


@pytest.mark.parametrize(
    "write",
    [
        lambda path: nx.write_edgelist(GRAPH, path),
        lambda path: nx.write_pajek(GRAPH, path),
        lambda path: np.savetxt(path, LINKS),
        lambda path: nx.to_pandas_edgelist(GRAPH).to_csv(path),
        lambda path: pandas.DataFrame(LINKS).to_csv(path),
        lambda path: io.mmwrite(path, nx.to_scipy_sparse_array(GRAPH), symmetry="symmetric"),
    ],
)
def test_what_other_programs_write(write):
    write("links.mtx")
    assert read(Path("links.mtx").read_bytes()) == (LINKS, "")


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (rows("{0} {1}\n{1} {0}"), "19 links listed again"),
        (rows("{} {}") + "3 3\n", "1 loop left out"),
        (rows("{} {}") + "20\n21 21\n", "2 nodes without a link left out"),
        (rows("{},{}") + "3,\n", "such as line 20, add no link"),
        (rows("{} {} 0,5"), "weights ignored"),
        (rows("{} {} {{'weight': 4, 'colour': 'red'}}"), "weights ignored"),
        (rows("{},{},1") + "2,7,0\n", "1 link of weight 0 left out"),
        ("Id,Source,Target,Type\n" + rows("7,{},{},Undirected"), "other columns ignored"),
        ("My network\nu v\n" + rows("{} {}"), "'u v' taken for a header"),
        ("Person A;Person B\n" + rows("{};{}", NAMES), "'Person A Person B' taken for a header"),
        ("Wer;Wen;Wie oft\n" + rows("{};{};2", NAMES), "'Wer Wen Wie oft' taken for a header"),
        ("12 19\n" + rows("{} {}"), "line 1 taken for the counts"),
        ("19 12\n" + rows("{} {} 0.5", range(1, 13)), "line 1 taken for the counts"),
        ("12 12 19\n" + rows("{} {}"), "line 1 taken for the counts"),
        (timed("{t}\t{i} {j}", 0, 20), "column 1 taken for the time"),
        (timed("{t} {i} {j} 1A 1A", 1_700_000_000, 1), "the time; other columns ignored"),
        (timed("{i} {j} {t}", 1_700_000_000, 1), "weights ignored"),
        (rows("{} {} reply 17") + "0 1 reply 17 tag tag\n", "other columns ignored"),
        (rows("{} {}", [*range(10), "#tag", "z"]), "'#tag z' taken for links"),
        (rows("{} {}") + "#2 7\n", "'#2 7' taken for comments"),
        (rows("{} {}", [*range(11), "Total"]), "'Total' taken for a node"),
        (rows("{} {}", "Aabcdefghijk"), "'A' and 'a' taken for two nodes"),
    ],
    ids=lambda text: ascii(text[-24:]),
)
def test_choices_are_said(content, note):
    links, said = read(content)
    assert links == LINKS
    assert note in said


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("# nothing\n", "no links"),
        ("1\n2\n3\n", "two nodes on each line"),
        ("1 1\n2 2\n", "0 linked nodes"),
        (b"PK\x03\x04\0\0\x08abc", "not a text file"),
        (gzip.compress(b"1 2\n" * 99, mtime=0)[:-9], "compressed file is damaged"),
        ("\n".join(nx.generate_adjlist(nx.grid_2d_graph(4, 4))), "cut in two"),
        ("\n".join(nx.generate_adjlist(nx.circular_ladder_graph(9))), "adjacency list"),
        (rows("{} {}", NAMES).replace(",", ""), "line 2: found 'Ann Lee Cy Jr'.*network.columns"),
        (rows("{} knows {}", "abcdefghijkl"), "columns 1 and 3 could also be the nodes"),
        (timed("{t} {i} {j}", 0, 1), "line 1: found '0 0 1'; .* could also be the nodes"),
        (timed("{i} {j} {t}", 0, 20), "line 1: .*the 0 may be a time"),
        (
            "Wer;Wen\n" + rows("{};{}", NAMES),
            r"network.columns = \['Wer', 'Wen'\] if it is a header",
        ),
        ("12 40\n" + rows("{} {}"), "remove it if it counts the nodes and links"),
        (rows("{} {}", ["#zero", *range(1, 12)]), "line 1: .*if it is a comment"),
        (rows("{} {}") + "07 2\n", "'7' and '07' may be one node or two"),
        (rows("{:.2E},{}"), "may be one node or two"),
        ("\n".join(nx.generate_adjlist(nx.karate_club_graph())), "adjacency list"),
        ("\n".join(" ".join(map(str, row)) for row in nx.to_numpy_array(GRAPH)), "or matrix"),
        (json.dumps(LINKS * 99), "a link to a line"),
        (rows("{};{}", NAMES) + "Ann Lee and Bob\n", "line 20: found 'Ann Lee and Bob'"),
        (rows("{},{}") + '"3,4\n', "line 20: .*a quotation mark"),
        (rows("{},{}") + "x" * 101 + ",3\n", "line 20: .*a name of over 100"),
        ("source,weight\n" + rows("{},{}"), "only one node"),
        ("source,weight\n" + rows("n{},{}"), "only one node"),
    ],
    ids=lambda content: ascii(content[:24]),
)
def test_what_is_no_edge_list_is_refused_with_the_cause(content, message):
    with pytest.raises(InputError, match=f"links.txt.*{message}"):
        read(content)


@pytest.mark.parametrize("form", ["{} {}", "{},{},2"])
def test_a_file_of_many_blocks(form):
    links = [(node, node + 1) for node in range(25_000)]
    lines = [form.format(*link) for link in links]
    lines[23_000] = "23000\t23001"
    assert read("\n".join(lines))[0] == links


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        (timed("{t} {i} {j}", 0, 1), (2, 3)),
        (timed("{i} {j} {t}", 0, 20), (1, 2)),
        (rows("{} knows {}", "abcdefghijkl"), (3, 1)),
        ("Wer;Wen\n" + rows("{};{}", NAMES), ("wer", "wen")),
        ("t,a,b\n" + rows("5,{},{}", "cdefghijklmn"), (2, 3)),
        ("# time i j\n" + timed("{t}\t{i}\t{j}", 0, 1), ("i", "j")),
        ("a,weight,b\n" + rows("{},2,{}") + "2,0,7\n", ("a", "b")),
        ("0,1\n" + rows("{},{}", range(5, 17)), ("0", "1")),
    ],
    ids=lambda content: ascii(content[:24]),
)
def test_columns_settle_a_doubt(content, columns):
    assert read(content, columns)[0] == LINKS


def test_every_way_to_give_the_columns_gives_one_scenario(command):
    Path("c.txt").write_text("t i j\n" + timed("{t} {i} {j}", 0, 1))
    Path("bare.toml").write_text('[network]\nfile = "c.txt"\n')
    Path("full.toml").write_text('[network]\nfile = "c.txt"\ncolumns = ["i", "j"]\n')
    chosen = {"network.columns": (2, 3)}
    with notes_to(print):
        scenarios = {
            load("full.toml"),
            load("bare.toml", chosen),
            load(Scenario(), {"network.file": "c.txt"} | chosen),
            load(Scenario(network={"file": "c.txt"}), chosen),
            load(Scenario(network={"file": "c.txt", "columns": np.array([2, 3])})),
        }
    assert scenarios == {Scenario(network=GRAPH)}
    assert "columns" not in scenarios.pop().to_dict()["network"]
    for typed in ("[2, 3]", "2,3", "i,j", "[i, j]"):
        status, _, said = command(
            "stability", "bare.toml", "--set", f"network.columns={typed}", "--json"
        )
        assert status == 0
        assert "c.txt: 12 players and 19 links, the first from '0' to '1'" in said


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        *((bad, "allowed: two different") for bad in ([0, 1], [2, 2], [1], [1, "j"], 3, [1.5, 2])),
        ([1, 3], "there is no column 3"),
        (["i", "j"], "needs a header with"),
    ],
)
def test_bad_columns(columns, message):
    Path("links.txt").write_text(rows("{} {}"))
    with pytest.raises(InputError, match=message):
        load("lattice", {"network.file": "links.txt", "network.columns": columns})


def test_columns_need_a_file():
    with pytest.raises(InputError, match=r"together with network\.file"):
        load("lattice", {"network.columns": [1, 2]})


@pytest.mark.parametrize(
    ("content", "links"),
    [
        ("Ann Bob", [(0, 1)]),
        ("1 2\n2 3\n", [(0, 1), (1, 2)]),
        ("a,b\nb,c\nc,a\n", [(0, 1), (0, 2), (1, 2)]),
        ("0 1 1\n0 2 1\n0 3 1\n", [(0, 1), (0, 2), (0, 3)]),
        ("4 3\n1 2\n1 3\n", [(0, 1), (0, 2), (2, 3)]),
    ],
)
def test_the_smallest_networks(content, links):
    assert read(content) == (links, "")


def test_too_many_links_are_refused_before_any_is_parsed():
    with pytest.raises(InputError, match="limit of 5,000,000 links"):
        read(b'"\n' + b"1 2\n" * (MOST_LINKS + 20_000))
    with pytest.raises(InputError, match="limit of 5,000,000 links"):
        Scenario(network={"links": np.broadcast_to(0, (MOST_LINKS + 1, 2))})


@given(
    st.sampled_from([rows("{},{}"), rows('"{}" "{}"', NAMES), "a\tb\n" + rows("{}\t{}\t2"), ""]),
    st.lists(st.tuples(st.integers(0, 200), st.text("01 \t\n,;|\"'#{}[]()-.:*e→", max_size=6))),
)
def test_any_text_gives_links_or_an_input_error(text, insertions):
    for place, insertion in insertions:
        text = text[:place] + insertion + text[place:]
    try:
        links, _ = read(text)
    except InputError as error:
        links = str(error)
        assert links.startswith("links.txt")
    assert len(links) >= 1


@pytest.mark.parametrize(
    "graph",
    [
        GRAPH,
        nx.relabel_nodes(nx.Graph(LINKS[::-1]), dict(enumerate(NAMES))),
        nx.to_scipy_sparse_array(GRAPH),
        sparse.triu(nx.to_scipy_sparse_array(GRAPH)).astype(bool),
        sparse.dok_matrix(nx.to_scipy_sparse_array(GRAPH)),
        np.array(LINKS),
        GRAPH.edges,
        nx.to_pandas_edgelist(GRAPH),
    ],
    ids=lambda graph: type(graph).__name__,
)
def test_graphs_and_matrices(graph):
    assert heard(lambda: Scenario(network={"links": graph}).network.links) == (LINKS, "")


@pytest.mark.filterwarnings("ignore:.*12 players and 19 links")
def test_every_way_to_hand_over_a_network_gives_one_scenario():
    Path("study").mkdir()
    Path("study/links.csv").write_text(rows("{},{}"))
    Path("study/s.toml").write_text('[network]\nfile = "links.csv"\n')
    expected = Scenario(network=GRAPH)
    assert (expected.population.size, expected.network.kind) == (12, "file")
    assert (
        expected
        == load("study/s.toml")
        == Run(Scenario(network={"file": "study/links.csv"})).scenario
    )
    for key, value in [
        ("network", GRAPH),
        ("network", {"file": Path("study/links.csv")}),
        ("network.file", "study/links.csv"),
        ("network.file", GRAPH),
        ("network.links", LINKS),
    ]:
        assert load(Scenario(network={"kind": "ring"}), {key: value}) == expected


def test_a_graphs_weights_loops_and_isolated_nodes_are_noted():
    graph = nx.MultiDiGraph([*LINKS, (1, 0), (3, 3)])
    graph.add_edge(0, 2, weight=2.5)
    graph.add_node(99)
    links, note = heard(lambda: Scenario(network=graph).network.links)
    assert links == LINKS
    assert all(words in note for words in ("weights", "1 loop", "2 links listed", "1 node without"))


@pytest.mark.parametrize(("size", "files"), [(20, 1), (70_000, 2)])
def test_a_saved_scenario_keeps_its_links(size, files):
    scenario = Scenario(network={"links": [(node, node + 1) for node in range(size)]})
    with warnings.catch_warnings(action="ignore"):
        save_scenario(scenario, "s.toml")
        assert (load("s.toml"), len(list(Path().glob("s.*")))) == (scenario, files)
    assert len(command_line(scenario)) < 1200
