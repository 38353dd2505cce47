import pytest

import hvrp
from hvrp.formats.cited import read_cited

HEAD = 'instance,"Lower bound: Golden, Assad (1984)",best known cost: Taillard\n'


def test_columns_with_their_sources(tmp_path):
    for separator, encoding in ((",", "utf-8"), (";", "utf-16"), ("\t", "utf-8-sig")):
        rows = "a,10,12.5\r\n,,\r\n b ,-,7\r\nc,3,\r\n".replace(",", separator)
        head = HEAD.replace(',"', f'{separator}"').replace('",', f'"{separator}')
        (path := tmp_path / "cited.csv").write_text(head + rows, encoding=encoding)
        assert read_cited(path) == [
            ("lower bound", "Golden, Assad (1984)", {"a": 10, "c": 3}),
            ("best known", "Taillard", {"a": 12.5, "b": 7}),
        ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("instance,LB\na,1\n", ":1: the header 'LB' is not understood"),
        ("instance,lower bound:\na,1\n", ":1: the header"),
        ("instance\na\n", ":1: the header"),
        (HEAD + "a,1,2\na,1,2\n", ":3: id 'a' is repeated from line 2"),
        (HEAD + "a,1\n", ":2: expected an instance and 2 figures"),
        (HEAD + 'a,"1,5",2\n', ":2: the lower bound of a is not a number"),
        (HEAD + "a,1,0\n", ":2: the best known of a must be positive"),
    ],
)
def test_a_mistake(tmp_path, text, message):
    (path := tmp_path / "cited.csv").write_text(text)
    with pytest.raises(hvrp.InputError, match=f"cited.csv{message}"):
        read_cited(path)
