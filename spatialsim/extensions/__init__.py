"""The lists of interchangeable parts. The schema, the engine, the fits, the tables and the reports all read them.

A new part is one entry here, or one function in a user's file. These modules import nothing that lies above them, so
that the schema can read them. tests/extensions runs a contract test over every entry.
"""
