"""The Lark grammars: the specification of each format."""
