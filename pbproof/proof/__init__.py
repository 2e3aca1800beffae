"""VeriPB proofs in formats 3.0 and 2.0: the AST, its parser, its writer and the resolver."""
