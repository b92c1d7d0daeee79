package org.sievewatch.engine.syntax;

/** Where a token starts. Lines and columns count from 1, and a column is one character. */
public record Position(int offset, int line, int column) {}
