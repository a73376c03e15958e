"""The trusted checker. It imports no search code and uses only exact arithmetic.

docs/proof-rules.md says why it is sound. Read it in this order: algebra, region, expression,
growth, lowering, claim, rules.
"""
