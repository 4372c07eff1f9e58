"""What learners are built on: their one interface, and the choice of component models."""
