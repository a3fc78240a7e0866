package org.simsa.launcher.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Console;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.Charset;
import org.jline.terminal.Size;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;

/** Whether a person is at the other end of the standard streams. */
public final class Terminals {
    private Terminals() {}

    /** True if input and output are a terminal that this process may read. */
    public static boolean isInteractive() {
        return isTerminal() && !BackgroundJob.isThisProcess();
    }

    /** The terminal, for editing lines on it. */
    public static Terminal open() throws IOException {
        Terminal terminal = TerminalBuilder.builder()
                .system(true)
                .provider("jni")
                .dumb(true)
                .graphemeCluster(false)
                .build();
        if (terminal.getSize().getColumns() == 0) {
            // Containers and serial lines may report no size, and JLine would then have no room for the prompt.
            terminal.setSize(new Size(80, 24));
        }
        return terminal;
    }

    /** Standard output: in the terminal's encoding on a Windows terminal, and otherwise UTF-8 in any locale. */
    public static PrintStream output() {
        return open(FileDescriptor.out);
    }

    /** Standard error, encoded as {@link #output} is. */
    public static PrintStream errors() {
        return open(FileDescriptor.err);
    }

    /** Prints a sentence on standard error, after the program's name. */
    public static void complain(Object sentence) {
        errors().println("simsa: " + sentence);
    }

    private static PrintStream open(FileDescriptor descriptor) {
        Console console = File.separatorChar == '\\' && isTerminal() ? System.console() : null;
        Charset charset = console == null ? UTF_8 : console.charset();
        return new PrintStream(new FileOutputStream(descriptor), true, charset);
    }

    private static boolean isTerminal() {
        Console console = System.console();
        if (console == null) {
            return false;
        }
        try {
            // Java 22 to 24 have a console even when the streams are redirected.
            return (Boolean) Console.class.getMethod("isTerminal").invoke(console);
        } catch (ReflectiveOperationException beforeJava22) {
            return true;
        }
    }
}
