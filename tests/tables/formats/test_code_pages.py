import numpy as np
import pytest

from tests.tables.helpers import fit, raw_design, read, reloaded, said


def towns(words, encoding):
    body = (f"{word},{at * at % 7}" for at, word in enumerate(words.split() * 4))
    return "\n".join(["town,y", *body]).encode(encoding)


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1250", "Łódź Gdańsk Kraków"),
        ("cp1250", "Plzeň Třebíč Děčín"),
        ("cp1250", "Győr Pécs Gödöllő"),
        ("cp1250", "Braşov Constanţa Bacău"),
        ("iso8859-2", "Łódź Śląsk Elbląg"),
        ("cp1254", "İzmir Muğla Eskişehir"),
        ("cp1257", "Šiauliai Klaipėda Panevėžys"),
        ("cp1251", "Київ Львів Одеса"),
        ("koi8-r", "Москва Казань Омск"),
        ("cp1253", "Αθήνα Πάτρα Βόλος"),
        ("cp1255", "חיפה אשדוד נתניה"),
        ("gbk", "东区 西区 南区"),
        ("gbk", "北京 上海 广州"),
        ("cp950", "台北 高雄 新竹"),
        ("cp932", "東京 大阪 さいたま"),
        ("cp949", "서울 부산 대구"),
    ],
)
def test_a_few_labels_are_read_right_and_shown_in_a_warning(encoding, words):
    table = read(towns(words, encoding))
    assert list(table.preview(3)["town"]) == words.split()
    assert f'"{words.split()[0]}"' in said(table.notes, warning=True)


@pytest.mark.parametrize(
    "words",
    [
        "Köln München Gießen",
        "Isère Nîmes Orléans",
        "Århus Tromsø Næstved",
        "°C µg/m³ £",
        "São Goiânia Ceará",
        "Málaga Zürich Forlì",
    ],
)
def test_western_text_stays_western(words):
    assert list(read(towns(words, "cp1252")).preview(3)["town"]) == words.split()


@pytest.mark.parametrize("words", ["Köln München Gießen", "°C µg/m³ £"])
def test_plainly_western_text_gets_no_warning(words):
    assert not said(read(towns(words, "cp1252")).notes, warning=True)


@pytest.mark.parametrize(
    ("trained", "words"),
    [("cp1251", "Москва Казань Омск"), ("gbk", "女 男 未知"), ("cp1250", "Plzeň Brno Cheb")],
)
@pytest.mark.parametrize("without", [(), ("encoding",)])
def test_one_row_is_read_as_the_training_file_unless_it_is_unicode(trained, words, without):
    encoder = reloaded(fit(read(towns(words, trained), encoding=trained)), without)
    for word in words.split():
        expected = [name == f"town={word}" for name in encoder.names]
        for encoding in trained, "utf-8", "utf-8-sig", "utf-16":
            design = raw_design(encoder, f"town\n{word}\n".encode(encoding))
            np.testing.assert_allclose(design[0], expected, atol=1e-12)


def test_a_new_label_is_read_in_the_remembered_encoding():
    encoder = reloaded(fit(read(towns("Plzeň Brno", "cp852"), encoding="cp852")))
    table = read("town\nDěčín\n".encode("cp852"), like=encoder.hints)
    assert list(table.preview()["town"]) == ["Děčín"]
