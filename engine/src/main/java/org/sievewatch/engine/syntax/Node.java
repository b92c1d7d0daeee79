package org.sievewatch.engine.syntax;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A command or a test (RFC 5228 §8.2). {@code $a = ...;} is a command named {@code =} whose first
 * argument is the variable.
 *
 * @param name in lower case
 * @param end the offset just behind it, with its semicolon or block
 * @param parenthesized whether the tests stand in a list
 * @param broken whether a syntax error was reported in it, so that its arguments mean little
 */
public record Node(
    String name,
    Position at,
    int end,
    List<Argument> arguments,
    List<Node> tests,
    boolean parenthesized,
    @Nullable List<Node> block,
    boolean broken) {}
