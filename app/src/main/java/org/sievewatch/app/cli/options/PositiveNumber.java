package org.sievewatch.app.cli.options;

import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads an id or a count. To the journal, 0 would mean "any". */
public final class PositiveNumber implements ITypeConverter<Long> {
  @Override
  public Long convert(String text) {
    if (!text.matches("0*[1-9]\\d{0,17}")) {
      throw new TypeConversionException("'" + text + "' is not a whole number from 1 up");
    }
    return Long.valueOf(text);
  }
}
