package org.sievewatch.engine.action;

/** Why a run failed. */
public record ScriptError(Place place, String text) {}
