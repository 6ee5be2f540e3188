"""The works that a methods paragraph may cite. docs/citing.md and CITATION.cff have the same."""

from typing import NamedTuple

import parselmouth


class Reference(NamedTuple):
    """A published work. As a string it is the citation in a sentence: Sakurai and Hirose (1996)."""

    names: str  # as a sentence has them
    authors: str
    year: str
    title: str
    source: str
    caveat: str = ""  # what whoever cites it should know

    def __str__(self) -> str:
        return f"{self.names} ({self.year})"

    @property
    def in_brackets(self) -> str:
        """The citation after a statement: (Sakurai & Hirose, 1996)."""
        return f"({self.names.replace(' and ', ' & ')}, {self.year})"

    @property
    def entry(self) -> str:
        """Its line in a list of references."""
        return f"{self.authors} ({self.year}). {self.title}. {self.source}"

    def is_cited_in(self, text: str) -> bool:
        """Whether the text has either form of the citation."""
        return str(self) in text or self.in_brackets in text


SAKURAI_HIROSE = Reference(
    "Sakurai and Hirose",
    "Sakurai, A., & Hirose, K.",
    "1996",
    "Detection of phrase boundaries in Japanese by low-pass filtering of fundamental frequency contours",
    "Proceedings of the 4th International Conference on Spoken Language Processing (ICSLP 96), Philadelphia. "
    "https://isca-speech.org/archive/icslp_1996/i96_0817.html",
)
MIXDORFF_FUJISAKI = Reference(
    "Mixdorff and Fujisaki",
    "Mixdorff, H., & Fujisaki, H.",
    "1997",
    "Automated quantitative analysis of F0 contours of utterances from a German ToBI-labeled speech database",
    "Proceedings of Eurospeech 1997. https://www.isca-archive.org/eurospeech_1997/mixdorff97_eurospeech.html",
)
HIROSE_ET_AL = Reference(
    "Hirose et al.",
    "Hirose, K., Furuyama, Y., Narusawa, S., Minematsu, N., & Fujisaki, H.",
    "2003",
    "Use of linguistic information for automatic extraction of F0 contour generation process model parameters",
    "Proceedings of the 8th European Conference on Speech Communication and Technology (Eurospeech 2003), Geneva, "
    "141-144.",
)
KANG_ET_AL = Reference(
    "Kang et al.",
    "Kang, P., Kang, J., & Kim, J.",
    "1998",
    "Korean prosodic break index labelling by a new mixed method of LDA and VQ",
    "Proceedings of the 5th International Conference on Spoken Language Processing (ICSLP 98), Sydney. "
    "https://www.isca-speech.org/archive/icslp_1998/i98_0264.html",
)
BRINDOEPKE_ET_AL = Reference(
    "Brindöpke et al.",
    "Brindöpke, C., Fink, G. A., Kummert, F., & Sagerer, G.",
    "1998",
    "A HMM-based recognition system for perceptive relevant pitch movements of spontaneous German speech",
    "Technical Faculty, University of Bielefeld.",
    "Our copy names no venue, and its year is inferred from its own references. It is probably in the proceedings of "
    "ICSLP 98; check that before you cite it.",
)
FIVE_PAPERS = (SAKURAI_HIROSE, MIXDORFF_FUJISAKI, HIROSE_ET_AL, KANG_ET_AL, BRINDOEPKE_ET_AL)

FUJISAKI_HIROSE = Reference(
    "Fujisaki and Hirose",
    "Fujisaki, H., & Hirose, K.",
    "1984",
    "Analysis of voice fundamental frequency contours for declarative sentences of Japanese",
    "Journal of the Acoustical Society of Japan (E), 5(4), 233-242.",
)
T_HART_ET_AL = Reference(
    "'t Hart et al.",
    "'t Hart, J., Collier, R., & Cohen, A.",
    "1990",
    "A perceptual study of intonation: An experimental-phonetic approach to speech melody",
    "Cambridge University Press.",
)
BOERSMA = Reference(
    "Boersma",
    "Boersma, P.",
    "1993",
    "Accurate short-term analysis of the fundamental frequency and the harmonics-to-noise ratio of a sampled sound",
    "Proceedings of the Institute of Phonetic Sciences, 17, 97-110. University of Amsterdam.",
)
NIERADZIK = Reference(
    "Nieradzik", "Nieradzik, L.", "2025", "SwiftF0: Fast and accurate monophonic pitch detection", "arXiv:2508.18440."
)
KALAND = Reference(
    "Kaland",
    "Kaland, C.",
    "2023",
    "Contour clustering: A field-data-driven approach for documenting and analysing prototypical f0 contours",
    "Journal of the International Phonetic Association, 53(1), 159-188.",
)
RADFORD_ET_AL = Reference(
    "Radford et al.",
    "Radford, A., Kim, J. W., Xu, T., Brockman, G., McLeavey, C., & Sutskever, I.",
    "2023",
    "Robust speech recognition via large-scale weak supervision",
    "Proceedings of the 40th International Conference on Machine Learning, PMLR 202, 28492-28518.",
)
PRAAT = Reference(
    "Boersma and Weenink",
    "Boersma, P., & Weenink, D.",
    parselmouth.PRAAT_VERSION_DATE.split()[-1],
    "Praat: doing phonetics by computer [Computer program]",
    f"Version {parselmouth.PRAAT_VERSION}. https://www.praat.org",
)
PARSELMOUTH = Reference(
    "Jadoul et al.",
    "Jadoul, Y., Thompson, B., & de Boer, B.",
    "2018",
    "Introducing Parselmouth: A Python interface to Praat",
    "Journal of Phonetics, 71, 1-15. https://doi.org/10.1016/j.wocn.2018.07.001",
)
FURTHER_WORKS = (FUJISAKI_HIROSE, T_HART_ET_AL, BOERSMA, NIERADZIK, KALAND, RADFORD_ET_AL, PRAAT, PARSELMOUTH)
