package io.pimdr.testkit.cases;

/** How a property cites a draft: the section follows. */
public final class Drafts {
  public static final String STICKY_DRAFT = "draft-ietf-pim-dr-improvement-15 section ";
  public static final String DRAIN_DRAFT = "draft-mankamana-pim-graceful-dr-shutdown-00 section ";

  private Drafts() {}
}
