package org.sievewatch.engine.compile;

/**
 * A point at which a tag changes a command that does not know the tag. The command asks {@link
 * Call#given}; the tag answers through {@link Tag#gives}. Keep it in a constant.
 */
@SuppressWarnings("UnusedTypeParameter") // It ties what a tag gives to what a command is given.
public final class TagHook<T> {}
