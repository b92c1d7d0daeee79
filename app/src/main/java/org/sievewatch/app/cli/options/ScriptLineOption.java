package org.sievewatch.app.cli.options;

import org.sievewatch.agent.model.ScriptLine;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the value of {@code --rule}. */
public final class ScriptLineOption implements ITypeConverter<ScriptLine> {
  @Override
  public ScriptLine convert(String text) {
    try {
      return ScriptLine.parse(text);
    } catch (IllegalArgumentException wrong) {
      throw new TypeConversionException(wrong.getMessage());
    }
  }
}
