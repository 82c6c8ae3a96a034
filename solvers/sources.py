"""References that more than one method cites."""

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
