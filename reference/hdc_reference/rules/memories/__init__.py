"""Associative memories that search in another way than the plain one."""
