"""Networks in formats that name themselves, and round trips through NetworkX's writers."""

import contextlib
import gzip
import random
import re
from functools import partial
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given, strategies as st

from cyclescope import InputError
from cyclescope.files.edge_lists import read_links
from cyclescope.notes import notes_to
from cyclescope.scenario.networks.links import MOST_LINKS, unpacked

#: Six nodes on one side and six on the other, so that one graph serves every format.
SIDES = [(1, 1), (1, 2), (1, 3), (2, 3), (3, 3), (3, 4), (4, 5), (5, 5), (5, 6), (6, 6), (6, 7)]
PAIRS = [(left, right + 6) for left, right in SIDES]
LINKS = [(one - 1, other - 1) for one, other in PAIRS]
NODES = range(1, 14)


def rows(form, pairs=PAIRS):
    return "".join(form.format(*pair) + "\n" for pair in pairs)


def lists(form, separator=" "):
    """Each node of the first side with all its neighbours."""
    others = [separator.join(str(b) for a, b in PAIRS if a == node) for node in range(1, 7)]
    return rows(form, enumerate(others, 1))


def matrix(pairs, height, width):
    cells = [[int((a, b) in pairs) for b in range(1, width + 1)] for a in range(1, height + 1)]
    return "".join(" ".join(map(str, row)) + "\n" for row in cells)


def read(content, name="net.txt", columns=None):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    notes = []
    with notes_to(notes.append):
        links = unpacked(read_links(Path(name), columns))
    return list(map(tuple, links.tolist())), notes[0]


VERTICES = "*Vertices 13\n" + rows('{0} "v {0}" 0.1 0.2', zip(NODES))
PAJEK = VERTICES + "*Edges\n" + rows("{} {}")
PARTITION = "*Partition teams\n*Vertices 13\n" + "1\n" * 13
MARKET = "%%MatrixMarket matrix coordinate pattern general\n% a remark\n"
GML = (
    'Creator "yFiles"\ngraph\n[\n'
    + rows('node [ id {0} label "é {0}" ]', zip(NODES))
    + rows("edge [ source {} target {} ]", PAIRS + PAIRS[:1])
    + "edge [ source 1 target 2 value 0 ]\n]\n"
)
GRAPHML = (
    '<?xml version="1.0"?>\n<!-- a remark -->\n<graphml>'
    '<key id="w" attr.name="weight"/><key id="n" attr.name="name"/><graph>\n'
    '<node id="1"><data key="n">Ann &amp; Co</data><graph>'
    + rows('<node id="{}"/>', zip(NODES[1:]))
    + "</graph></node>"
    + rows('<edge source="{}" target="{}"/>')
    + '<edge source="1" target="2"><data key="w">0.0</data></edge></graph></graphml>'
)
SAMPLES = [
    (PAJEK, "from 'v 1' to 'v 7'; read as Pajek$"),
    (VERTICES + "*Arcs\n*Edgeslist\n" + lists("{} {}"), "Pajek$"),
    ("*Vertices 13\n*arcslist\n" + lists("{} -{}", "\t"), "from '1' to '7'"),
    (VERTICES + "*Edges\n" + rows('"v {}" "v {}" 1 c Red'), "Pajek$"),
    (VERTICES + '*Arcs :1 "likes"\n1 7\n*Edges\n' + rows("2: {} {} 1 [1-3]"), "2 relations"),
    (VERTICES + "*Matrix\n" + matrix(PAIRS, 13, 13), "Pajek$"),
    ("*Vertices 13 6\n*Matrix\n" + matrix(SIDES, 6, 7).replace(" ", "\n", 3), "Pajek$"),
    ("% remark\n" + PARTITION + "*Network a\n" + PAJEK + PARTITION, "Pajek$"),
    ("*Network a\n" + PAJEK + "*Network b\n" + VERTICES + "*Edges\n1 2\n", "first of 2 .*'a'"),
    (MARKET + "13 13 11\n" + rows("{} {}"), "from '1' to '7'; read as Matrix Market$"),
    (MARKET[1:].replace("general", "symmetric") + "13 13 11\n" + rows("{1} {0}"), "Market$"),
    (MARKET + "6 7 11\n" + rows("{}\t{}", SIDES), "from 'row 1' to 'column 1'"),
    (
        "%%MatrixMarket matrix array integer general\n6 7\n"
        + matrix([pair[::-1] for pair in SIDES], 7, 6).replace(" ", "\n"),
        "two sides",
    ),
    ("% sym unweighted\n% 11 13 13\n" + rows("{} {} "), "KONECT$"),
    ("% bip weighted\n" + rows("{} {}\t0 1700000000", SIDES), "from 'left 1' to 'right 1'"),
    ("c a remark\np edge 13 11\nn 1 5\n" + rows("e {} {}"), "DIMACS$"),
    ("p sp 13 22\n" + rows("a {0} {1} 0\na {1} {0} 0"), "11 links listed again"),
    (lists("# {}\n{}", "\n"), "LGL$"),
    (GML, "from 'é 1' to 'é 7'; read as GML; 1 link of weight 0"),
    (GRAPHML, "from 'Ann & Co' to '7'; read as GraphML; 1 link of weight 0"),
    (rows("{} {} {{}}", [(f"#{a}", f"n{b:02}") for a, b in PAIRS]), "'#1' taken for a node"),
]


@pytest.mark.parametrize(("content", "note"), SAMPLES, ids=lambda text: ascii(text[-20:]))
def test_a_format_is_told_by_its_content(content, note):
    links, said = read(content)
    assert links == LINKS
    assert re.match(f"net.txt: 13 players and 11 links, the first .*{note}", said)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("net.sif", lists("{} pp {}")),
        ("net.SIF.gz", gzip.compress(lists("{}\tbinds to\t{}", "\t").encode(), mtime=0)),
        ("net.lgl", lists("# {}\n{} 1.0", " 1.0\n")),
    ],
    ids=["sif", "gzip", "lgl"],
)
def test_or_else_by_its_name(name, content):
    assert read(content, name)[0] == LINKS
    with pytest.raises(InputError, match=r"network\.columns"):
        read(content)


ENTITIES = '<!DOCTYPE graphml [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (PAJEK + "1 14\n", "line 27: .*'14' is none of"),
        (PAJEK + "*Events\n", "line 27: .*a section of Pajek's"),
        (VERTICES + "*Matrix\n" + matrix(PAIRS, 12, 13), "156 entries.* 13 by 13"),
        ("*Vertices 99999999999\n", "limit of 1,000,000 nodes"),
        (MARKET + "13 13 12\n" + rows("{} {}"), "not valid Matrix Market"),
        (MARKET + "13 13 99999999999\n", "limit of 5,000,000 links"),
        ("%%MatrixMarket matrix array real general\n99999 99999\n", "limit of 5,000,000 links"),
        ("p edge 13 12\n" + rows("e {} {}"), "cut short"),
        ("p cnf 13 11\n" + rows("{} {} 0"), "allowed: a graph"),
        ("% bip unweighted\n1 a\n", "line 2: found '1 a'"),
        (GML[:-3], "not valid GML"),
        ("graph [" + " a [" * 9999, "not valid GML"),
        (GRAPHML[:-3], "not valid XML"),
        (GRAPHML.replace('target="7"', 'target="77"'), "'77', which is no node's id"),
        (GRAPHML.replace("<edge ", "<hyperedge ", 1), "hyperedge"),
        (ENTITIES, "declares XML entities"),
        ("<graphml>" + "<a>" * 999, "nested"),
        ("North Gate Old Mill {}\n", "cannot tell where the first name ends"),
        ("graph G {\n" + rows("{} -- {};") + "}", "looks like DOT"),
        ('{"nodes": []}', "looks like JSON"),
        ("DL n=13\nformat = edgelist1\ndata:\n" + rows("{} {}"), "looks like UCINET"),
        ("1 Ann\n7 Bob\n#\n" + rows("{} {}"), "looks like TGF"),
    ],
    ids=lambda text: ascii(text[-20:]),
)
def test_what_cannot_be_read_whole_is_refused(content, message):
    with pytest.raises(InputError, match=f"net.txt.*{message}"):
        read(content)


def test_large_markup_is_refused_before_it_is_parsed():
    with pytest.raises(InputError, match="limit of 5,000,000 links"):
        read("<graphml><" + "<edge " * (MOST_LINKS + 100))
    with pytest.raises(InputError, match="longer than 2 MB"):
        read("<graphml><!--" + "a remark\n" * 300_000)
    with pytest.raises(InputError, match="limit of 30 MB"):
        read("graph [ ]]" + " " * 30_000_000)


def test_columns_are_for_tables_only():
    with pytest.raises(InputError, match=r"is Pajek.*leave out network\.columns"):
        read(PAJEK, columns=(1, 2))
    assert read(rows("{} {}"), "net.sif", (1, 2))[0] == LINKS


@given(
    st.sampled_from([content for content, _ in SAMPLES]),
    st.lists(st.tuples(st.integers(0, 400), st.text('019 \n"#%*:[]<>-.e', max_size=4)), max_size=3),
)
def test_a_damaged_file_gives_links_or_an_input_error(text, changes):
    for place, new in changes:
        text = text[:place] + new + text[place + 1 :]
    try:
        outcome = read(text)[1]
    except InputError as error:
        outcome = str(error)
    assert outcome.startswith("net.txt")


NAMINGS = [
    lambda n: n,
    lambda n: -n,
    lambda n: n / 2,
    lambda n: (n // 4, n % 4),
    lambda n: "0" * (n % 2) + str(n // 2),
    lambda n: f"v{n // 2}" + "'" * (n % 2),
    lambda n: f"Old{n} Mill{n % 3}",
    lambda n: [*"cpe", "source", "target", "from", "to", "graph", "weight", *range(20)][n],
    *(form.format for form in ("n{}", "#t{}", "%{}x", "Room {}", "a{},b", "a;{}", "x-{}", "GO:{}")),
    *(form.format for form in ('a"{}', "é東{}", "<{}&>", "*{}", "a|{}", "[{}]", "http://x/{}")),
]
#: These mark where a name ends, so they must always be read.
EXACT_WRITERS = [
    partial(nx.write_edgelist, delimiter="\t"),
    partial(nx.write_gml, stringizer=str),
    nx.write_graphml_xml,
    nx.write_gexf,
    nx.write_pajek,
]
OTHER_WRITERS = [
    nx.write_edgelist,
    *(partial(nx.write_edgelist, data=False, delimiter=mark) for mark in " ,\t"),
    nx.write_weighted_edgelist,
    nx.write_adjlist,
    nx.write_multiline_adjlist,
    nx.write_graph6,
    lambda graph, path: nx.write_sparse6(nx.convert_node_labels_to_integers(graph), path),
    nx.write_network_text,
]


@pytest.mark.parametrize("seed", range(2 * len(NAMINGS)))
def test_a_round_trip_gives_the_same_graph_or_a_refusal(seed):
    draw = random.Random(seed)
    graph = nx.gnm_random_graph(draw.randint(14, 20), draw.randint(18, 36), seed)
    graph.remove_nodes_from(list(nx.isolates(graph)))
    naming = NAMINGS[seed % len(NAMINGS)]
    plain = draw.choice([naming, "w{}".format])
    graph = nx.relabel_nodes(graph, {n: draw.choice([naming, plain])(n) for n in graph})
    if weight := draw.choice([None, draw.random, partial(draw.randint, 1, 5)]):
        nx.set_edge_attributes(graph, {link: weight() for link in graph.edges}, "weight")
    for write in EXACT_WRITERS + OTHER_WRITERS:
        write(graph, "written")
        with contextlib.suppress(InputError if write in OTHER_WRITERS else ()):
            links, note = read(Path("written").read_bytes())
            assert nx.is_isomorphic(nx.Graph(links), graph), note
            first = re.search(r"the first from (.*) to (.*?); read as", note).groups()
            # GML's writer takes the space out of a tuple.
            ends = [{repr(str(end)).replace(" ", "") for end in link} for link in graph.edges]
            assert {name.replace(" ", "") for name in first} in ends


@pytest.mark.parametrize("title", ["Friends\n", "Friends at school\n\nSee example.org, 2019\n"])
def test_pajek_is_known_below_a_title(title):
    links, note = read(
        title + "*Vertices 13\n" + rows("{0} v{0}", zip(NODES)) + "*Edges\n" + rows("{} {}")
    )
    assert links == LINKS
    assert "read as Pajek" in note


@pytest.mark.parametrize(
    ("above", "form", "remedy"),
    [
        ("6 7 11\n", "{} {}", "MatrixMarket"),
        ("6 7 11\n", "{} {} 0.5", "MatrixMarket"),
        ("% from the lab\n" + MARKET + "6 7 11\n", "{} {}", "MatrixMarket"),
        ("% from the lab\n% bip unweighted\n", "{} {}", "KONECT"),
        ("% bip unweighted (a copy)\n", "{} {}", "KONECT"),
    ],
)
def test_two_sides_are_not_merged_where_the_first_line_is_amiss(above, form, remedy):
    with pytest.raises(InputError, match=remedy):
        read(above + rows(form, SIDES))
