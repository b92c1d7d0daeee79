package org.sievewatch.junit;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Writes down what a program can rely on in a type, one fact a line. A change is compatible if no
 * line is lost. So what must not grow either, such as a record's components, stands on one line.
 */
final class ApiSignatures {
  private ApiSignatures() {}

  /** Writes the signatures of the jars on the class path to the file that is named. */
  public static void main(String[] args) throws IOException {
    Files.write(Path.of(args[0]), ofApiPackages());
  }

  static List<Class<?>> apiTypes() {
    return new ClassFileImporter()
            .importPackages(
                "org.sievewatch.engine.api", "org.sievewatch.agent.api", "org.sievewatch.junit.api")
            .stream()
            .<Class<?>>map(JavaClass::reflect)
            .filter(ApiSignatures::isVisible)
            .toList();
  }

  static SortedSet<String> ofApiPackages() {
    SortedSet<String> lines = new TreeSet<>();
    apiTypes().forEach(type -> lines.addAll(of(type)));
    return lines;
  }

  static SortedSet<String> of(Class<?> type) {
    SortedSet<String> facts = new TreeSet<>();
    facts.add(type.toGenericString() + (type.isSealed() ? ", sealed" : ""));
    Stream.concat(
            Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
        .forEach(parent -> facts.add("is a " + parent.getTypeName()));
    if (type.isRecord()) {
      facts.add("has the components " + List.of(type.getRecordComponents()));
    }
    if (Modifier.isAbstract(type.getModifiers())) {
      facts.add(
          "leaves to its implementations "
              + Stream.of(type.getMethods())
                  .filter(method -> Modifier.isAbstract(method.getModifiers()))
                  .map(Method::toGenericString)
                  .sorted()
                  .toList());
    }
    Stream.<Executable>concat(
            Stream.of(type.getDeclaredConstructors()), Stream.of(type.getDeclaredMethods()))
        .filter(member -> isVisible(member.getModifiers()) && !member.isSynthetic())
        // No caller depends on whether a method is synchronized (JLS §13.4.20).
        .forEach(member -> facts.add(member.toGenericString().replace("synchronized ", "")));
    Stream.of(type.getDeclaredFields())
        .filter(field -> isVisible(field.getModifiers()))
        .map(Field::toGenericString)
        .forEach(facts::add);
    SortedSet<String> lines = new TreeSet<>();
    String name = type.getName();
    facts.forEach(
        fact -> lines.add(name + ": " + fact.replace(name + ".", "").replace(name + "(", "new(")));
    return lines;
  }

  private static boolean isVisible(Class<?> type) {
    return isVisible(type.getModifiers())
        && (type.getEnclosingClass() == null || isVisible(type.getEnclosingClass()));
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }
}
