"""A plain second implementation of the method, which shares no code with gisrisk.

It is written from MChS Order No. 533 and from the choices that the documentation states. A number such as П3.40 names
a formula of the order. A comment that begins with "Assumed" marks a choice that neither of them makes.

Read `inputs`, `fires`, `clouds` and `risk`, in that order. Units are SI unless a name says otherwise.
The x axis points east, and the y axis north.
"""
