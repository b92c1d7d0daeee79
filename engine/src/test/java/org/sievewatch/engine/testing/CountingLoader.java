package org.sievewatch.engine.testing;

import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.atomic.AtomicLong;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.ClassWriter;
import net.bytebuddy.jar.asm.Label;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import net.bytebuddy.jar.asm.Type;

/**
 * Loads a copy of the engine that counts its own branches and calls: a measure of work that no
 * machine's load changes. Loops inside the JDK are not seen. Byte Buddy comes with AssertJ.
 */
public final class CountingLoader extends ClassLoader {
  private static final AtomicLong STEPS = new AtomicLong();

  public CountingLoader() {
    super(CountingLoader.class.getClassLoader());
  }

  public static long steps() {
    return STEPS.get();
  }

  /** The copy calls this. */
  public static void step() {
    STEPS.incrementAndGet();
  }

  @Override
  protected synchronized Class<?> loadClass(String name, boolean resolve)
      throws ClassNotFoundException {
    if (!name.startsWith("org.sievewatch.engine.") || name.equals(getClass().getName())) {
      return super.loadClass(name, resolve);
    }
    Class<?> loaded = findLoadedClass(name);
    if (loaded != null) {
      return loaded;
    }
    try (InputStream in = getResourceAsStream(name.replace('.', '/') + ".class")) {
      ClassWriter copy = new ClassWriter(0);
      new ClassReader(in).accept(counting(copy), 0);
      byte[] code = copy.toByteArray();
      return defineClass(name, code, 0, code.length);
    } catch (IOException e) {
      throw new ClassNotFoundException(name, e);
    }
  }

  private static ClassVisitor counting(ClassVisitor copy) {
    return new ClassVisitor(Opcodes.ASM9, copy) {
      @Override
      public MethodVisitor visitMethod(
          int access, String name, String type, String signature, String[] thrown) {
        return new Counting(super.visitMethod(access, name, type, signature, thrown));
      }
    };
  }

  private static final class Counting extends MethodVisitor {
    Counting(MethodVisitor copy) {
      super(Opcodes.ASM9, copy);
    }

    @Override
    public void visitJumpInsn(int opcode, Label target) {
      count();
      super.visitJumpInsn(opcode, target);
    }

    @Override
    public void visitMethodInsn(
        int opcode, String owner, String name, String type, boolean inInterface) {
      count();
      super.visitMethodInsn(opcode, owner, name, type, inInterface);
    }

    private void count() {
      super.visitMethodInsn(
          Opcodes.INVOKESTATIC, Type.getInternalName(CountingLoader.class), "step", "()V", false);
    }
  }
}
