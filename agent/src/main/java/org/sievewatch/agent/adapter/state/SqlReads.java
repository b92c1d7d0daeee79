package org.sievewatch.agent.adapter.state;

/** Reads tables that format 1 lacks. A command that only reads may meet that format. */
interface SqlReads {
  <T> T sinceFormat2(T inFormat1, Database.Work<T> work);
}
