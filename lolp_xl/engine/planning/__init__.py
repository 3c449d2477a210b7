"""The planner's questions: when the risk is, what to add, which unit matters, and when to overhaul."""
