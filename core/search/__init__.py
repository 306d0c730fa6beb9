"""The query tree, text folding, the index contract and its back ends."""
