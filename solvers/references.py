"""The methods' sources, as citations and as BibTeX fields, from texts that we have opened.

Liu et al. (2024) list the works from Coulomb's to Cao's in their references.
"""

LECTURE_NOTES = "Liu Yongjian, lecture notes on soil mechanics, chapter 6 (in Chinese)"
CHEN_2005 = (
    "Chen, Q., Zhang, Y. & Zhou, X. (2005). Formula of Rankine passive earth pressure in triaxial "
    "state of stress. Chinese Journal of Rock Mechanics and Engineering 24(5), from p. 880"
)
MENG_2022 = (
    "Meng, T. et al. (2022). Earth pressure attributes and applicability under plane strain "
    "condition based on principal stress condition in Lade-Duncan strength criterion. "
    "doi:10.11835/j.issn.2096-6717.2020.186"
)
LIU_2024 = (
    "Liu, G., Dang, F., Wang, X. & Li, Y. (2024). Analytical solution of active earth pressure "
    "under ultimate stress state conditions. doi:10.13722/j.cnki.jrme.2024.0329"
)
THROUGH_LIU = "known here only through Liu et al. (2024)"


COULOMB = {
    "author": "Coulomb, C. A.",
    "title": (
        "Essai sur une application des règles des maximis et minimis à quelques problèmes de "
        "statique relatifs à l'architecture"
    ),
    "journal": "Mém. Sci. Math. Phys. Acad. Roy. Paris",
    "year": "1776",
    "volume": "7",
    "pages": "343-387",
}
RANKINE = {
    "author": "Rankine, W.",
    "title": "On the stability of loose earth",
    "journal": "Philosophical Transactions of the Royal Society of London",
    "year": "1857",
    "volume": "147",
    "pages": "9-27",
}
HANDY = {
    "author": "Handy, R. L.",
    "title": "The arch in soil arching",
    "journal": "Journal of Geotechnical Engineering",
    "year": "1985",
    "volume": "111",
    "number": "3",
    "pages": "302-318",
}
WANG = {
    "author": "Wang, Y. Z.",
    "title": "Distribution of earth pressure on a retaining wall",
    "journal": "Géotechnique",
    "year": "2000",
    "volume": "50",
    "number": "1",
    "pages": "83-88",
}
PAIK_SALGADO = {
    "author": "Paik, K. H. and Salgado, R.",
    "title": (
        "Estimation of active earth pressure against rigid retaining walls considering arching "
        "effects"
    ),
    "journal": "Géotechnique",
    "year": "2003",
    "volume": "53",
    "number": "7",
    "pages": "643-653",
}
CAO = {
    "author": "Cao, W. G. and Zhang, H. J. and Liu, T. and others",
    "title": (
        "Analytical solution for the active earth pressure of cohesionless soil behind an inclined "
        "retaining wall based on the curved thin-layer element method"
    ),
    "journal": "Computers and Geotechnics",
    "year": "2020",
    "volume": "128",
    "pages": "103851",
}
# These three were read. The journal, issue and pages follow from each paper's article number.
CHEN = {
    "author": "Chen, Q. and Zhang, Y. and Zhou, X.",
    "title": "Formula of Rankine passive earth pressure in triaxial state of stress",
    "journal": "Chinese Journal of Rock Mechanics and Engineering",
    "year": "2005",
    "volume": "24",
    "number": "5",
    "pages": "880-882",
}
LIU = {
    "author": "Liu, G. and Dang, F. and Wang, X. and Li, Y.",
    "title": "Analytical solution of active earth pressure under ultimate stress state conditions",
    "journal": "Chinese Journal of Rock Mechanics and Engineering",
    "year": "2024",
    "number": "11",
    "pages": "2832-2845",
    "doi": "10.13722/j.cnki.jrme.2024.0329",
}
# Our copy does not name its journal.
MENG = {
    "author": "Meng, T. and Zhang, Y. and Liu, J. and Zhao, Y. "
    "and Yang, Q. and Ding, X. and Fan, T.",
    "title": (
        "Earth pressure attributes and applicability under plane strain condition based on "
        "principal stress condition in Lade-Duncan strength criterion"
    ),
    "year": "2022",
    "doi": "10.11835/j.issn.2096-6717.2020.186",
}
# These three are as public programs cite them.
DUNCAN_MOKWA = {
    "author": "Duncan and Mokwa, R. L.",
    "title": "Passive earth pressures: theories and tests",
    "journal": "Journal of Geotechnical and Geoenvironmental Engineering",
    "year": "2001",
    "volume": "127",
    "pages": "248-257",
}
JANSSEN = {
    "author": "Janssen, H. A.",
    "title": "Versuche über Getreidedruck in Silozellen",
    "journal": "Zeitschrift des Vereines Deutscher Ingenieure",
    "year": "1895",
    "volume": "39",
    "pages": "1045-1049",
}
MYLONAKIS = {
    "author": "Mylonakis and Kloukinas and Papantonopoulos",
    "journal": "Soil Dyn. Earthq. Eng.",
    "year": "2007",
    "volume": "27",
    "pages": "957-969",
}
