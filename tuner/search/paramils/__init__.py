"""FocusedILS and BasicILS, to be read beside Hutter, Hoos, Leyton-Brown and Stützle (JAIR 36, 2009)."""
