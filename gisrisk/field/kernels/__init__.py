"""The compiled part of the fast evaluator. docs/evaluators.md explains how it works."""
