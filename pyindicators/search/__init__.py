"""The loops that algorithms run on, behind one interface. Everything here minimizes."""
