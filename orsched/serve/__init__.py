"""The HTTP API and the planner's board. docs/serve.md describes both."""
