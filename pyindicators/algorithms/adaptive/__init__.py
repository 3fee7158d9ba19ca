"""The parts of the default algorithm that act between its compiled steps."""
