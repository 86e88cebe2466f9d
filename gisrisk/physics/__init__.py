"""The formulas of the method, with one module for each phenomenon. A number such as П3.62 is a formula of Order 533."""
