"""Names to show, known groups and lifetimes, from tables about nodes."""

import pytest

import incrse
from incrse.reading.unpacking import File
from tests.reference import snapshots_of

EDGES = File("ties.csv", b"from,to,year\n1,2,2000\n2,3,2001\n3,4,2002\n1,3,2002\n")
TEAMS = {"1": "x", "2": "x", "3": "y", "4": "y"}


def known(graph):
    return {node: graph.groups.names[code] for node, code in zip(graph.nodes, graph.groups.at(0), strict=True)}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("nodes.csv", "Id,Label,Team\n1,A,x\n2,B,x\n3,C,y\n4,D,y\n9,E,z"),
        ("people.csv", "name;team;id\nA;x;1\nB;x;2\nC;y;3\nD;y;4"),
        ("class.csv", "student,name,team\n4,D,y\n3,C,y\n2,B,x\n1,A,x"),
        ("vertices.txt", "# index name team\n1 A x\n2 B x\n3 C y\n4 D y"),
    ],
)
def test_a_table_of_nodes_beside_the_edges_is_no_snapshot(name, text):
    files = [EDGES, File(name, text.encode())]
    graph = incrse.load(files)
    assert (graph.labels, graph.display, graph.groups) == (["2000", "2001", "2002"], list("ABCD"), None)
    assert "for --groups: 'team'" in str(graph.report).lower()
    assert known(incrse.load(files, groups="team")) == TEAMS
    assert incrse.load(files, partition="team").partition == TEAMS
    with pytest.raises(incrse.InputError, match=r"(?i)'club' is neither a file nor.*'team'"):
        incrse.load(files, groups="club")


@pytest.mark.parametrize(
    "lives", ["id,start,end\n1,2000,2000\n4,,\n3,2002,", 'id,timeset\n1,"<[2000, 2001)>"\n3,"<[2002, 2009]>"']
)
def test_an_edge_exists_only_while_both_its_ends_do(lives):
    graph = incrse.load([EDGES, File("nodes.csv", lives.encode())])
    assert list(map(sorted, snapshots_of(graph))) == [[("1", "2")], [], [("2", "3"), ("3", "4")]]


def test_columns_for_each_end(load):
    graph = load("id1,name1,team1,id2,name2,team2\n1,A,x,2,B,x\n2,B,x,3,C,y\n3,C,y,4,D,y\n", groups="team")
    assert (graph.display, known(graph)) == (list("ABCD"), TEAMS)
    assert load("u,v,mood_u,mood_v\n1,2,x,x\n2,3,y,y\n3,4,y,x\n").groupings == {}


def test_the_primary_school_s_own_columns_are_its_classes(public_data):
    contacts, metadata = (public_data / "contacts" / f"primaryschool{end}" for end in (".csv.gz", "_metadata.txt"))
    own, given = incrse.load(contacts, groups="columns 4 and 5"), incrse.load(contacts, groups=metadata)
    assert known(own) == known(given)
    assert given.groupings["column 3"].names == ["F", "M", "Unknown"]
    assert own.report.warnings == []


@pytest.mark.parametrize(
    ("text", "groups"),
    [("1 2 3\n4", "1112"), ("x: 1 2\ny: 3 4", "xxyy"), ("1,2\n3,4", "1122"), ("1 1\n2 1\n3 2\n4 2", "1122"),
     ("1 2 1\n2 2 1\n3 1 1\n4 1 2", "2211")],
)  # fmt: skip
def test_groups_one_to_a_line_are_told_from_a_table(text, groups):
    assert "".join(known(incrse.load(EDGES, groups=File("groups.txt", text.encode()))).values()) == groups


@pytest.mark.parametrize(
    "text",
    [
        "UID,role,group\n1,p,x\n2,q,x\n3,p,y\n4,q,y",
        ",UID,role,community_id\n0,1,p,x\n1,2,q,x\n2,3,p,y\n3,4,q,y",
        "name,team,badge\nAl,x,1\nBo,x,2\nCy,y,3\nDi,y,4",
        "team,league\n1,x\n2,x\n3,y\n4,y",
    ],
)
def test_the_column_of_nodes_is_the_one_that_names_them(text):
    graph = incrse.load(EDGES, groups=File("who.csv", text.encode()))
    assert (known(graph), graph.report.warnings) == (TEAMS, [])


def test_a_table_of_nodes_is_known_by_its_column_of_groups_or_else_warns():
    people = "UID,role,group\n1,p,x\n2,q,x\n3,p,y\n4,q,y"
    assert known(incrse.load([EDGES, File("who.csv", people.encode())], groups="group")) == TEAMS
    with pytest.warns(UserWarning, match="'role' was taken for the groups"):
        incrse.load(EDGES, groups=File("who.csv", people.replace("group", "site").encode()))
