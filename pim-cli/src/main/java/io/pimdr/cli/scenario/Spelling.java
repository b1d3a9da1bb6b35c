package io.pimdr.cli.scenario;

import com.google.common.base.Ascii;
import java.util.Collection;
import java.util.Comparator;
import java.util.stream.Collectors;

/** Guesses what a mistyped word was meant to be. */
final class Spelling {
  private static final int MOST_LISTED = 30;

  private Spelling() {}

  /** The nearest known word if one is near, or else a list of them. */
  static String advice(String word, Collection<String> known) {
    int colon = word.indexOf(':');
    if (colon > 0 && known.contains(word.substring(0, colon))) {
      return "put a space after the colon";
    }
    if (word.matches("\\d+ ?(us|ms|s|m)?")
        && !known.stream().allMatch(name -> name.matches("\\d+"))) {
      return "if it follows a comma in a number, write a decimal point, and no separators";
    }
    String typed = Ascii.toLowerCase(Ascii.truncate(word, 100, ""));
    return known.stream()
        .filter(name -> distance(typed, Ascii.toLowerCase(name)) <= Math.min(3, typed.length() / 3))
        .min(Comparator.comparingInt(name -> distance(typed, Ascii.toLowerCase(name))))
        .map(name -> "did you mean '" + name + "'?")
        .orElseGet(
            () ->
                known.stream()
                    .limit(MOST_LISTED)
                    .collect(
                        Collectors.joining(
                            ", ", "use one of ", known.size() > MOST_LISTED ? ", ..." : "")));
  }

  /** Edits needed, where swapping two neighbouring letters is one. */
  private static int distance(String a, String b) {
    int[][] d = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          d[i][j] = i + j;
          continue;
        }
        int replace = d[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        d[i][j] = Math.min(replace, 1 + Math.min(d[i - 1][j], d[i][j - 1]));
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          d[i][j] = Math.min(d[i][j], d[i - 2][j - 2] + 1);
        }
      }
    }
    return d[a.length()][b.length()];
  }
}
