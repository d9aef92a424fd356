import java.io.*;
import java.nio.charset.Charset;
import java.util.HexFormat;

/** Reads the output of list_codes.rs, and prints each name and code point that the JDK misreads. */
class Misread {
    public static void main(String[] arguments) throws IOException {
        var in = new BufferedReader(new InputStreamReader(System.in));
        String name = null;
        Charset charset = null;
        for (String line; (line = in.readLine()) != null; ) {
            int space = line.indexOf(' ');
            if (space < 0) {
                name = line;
                charset = Charset.isSupported(name) ? Charset.forName(name) : null;
                if (charset == null) System.err.println("The JDK does not know " + name);
            } else if (charset != null) {
                int code = Integer.parseInt(line, 0, space, 16);
                byte[] bytes = HexFormat.of().parseHex(line, space + 1, line.length());
                if (!new String(bytes, charset).equals(Character.toString(code))) {
                    System.out.println(name + " " + code);
                }
            }
        }
    }
}
