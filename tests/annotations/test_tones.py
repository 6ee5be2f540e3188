from praat_prosody.annotations.tones import read_tone_table


def test_a_tone_table_may_be_pasted_from_a_word_processor(tmp_path):
    plain = "label\tkind\tswitches\tedge\nM*\taccent\trise -0.13, fall 0.12\n"
    pasted = "label\tkind\tswitches\tedge\nM*\u200b\tａｃｃｅｎｔ\trise\xa0–0.13,\xa0fall\u202f.12\n\xa0\n"
    (tmp_path / "pasted").write_bytes(pasted.encode())
    (tmp_path / "plain").write_bytes(plain.encode())
    assert read_tone_table(tmp_path / "pasted") == read_tone_table(tmp_path / "plain")
