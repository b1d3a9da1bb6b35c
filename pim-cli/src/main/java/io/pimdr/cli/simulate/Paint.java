package io.pimdr.cli.simulate;

/** What a stretch of a lane shows, and in which colours. */
enum Paint {
  DR("DR", "#1d4ed8", "#fff"),
  BDR("BDR", "#a5c4fb", Svg.INK),
  OTHER("non-DR", "#cbd2d9", Svg.INK),
  WAITING("waiting", "#e9ecf0", Svg.FAINT),
  DOWN("down", "none", "#7b8794"),
  FORWARDING("forwarding", "#15803d", "#fff"),
  STANDBY("standby", "#c9ecd3", "#14532d"),
  PAUSED("paused", "#7c3aed", "#fff"),
  SERVED("served", "#e3f4e8", "#14532d"),
  COLD_START("cold start", "#e9ecf0", Svg.FAINT),
  GAP("gap: packets lost", "#dc2626", "#fff"),
  OVERLAP("overlap: duplicates", "#f59e0b", Svg.INK);

  final String word;
  final String fill;
  final String ink;

  Paint(String word, String fill, String ink) {
    this.word = word;
    this.fill = fill;
    this.ink = ink;
  }
}
