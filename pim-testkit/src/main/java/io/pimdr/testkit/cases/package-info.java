/** What the suites and the dialogues make their cases from, and judge them by. Not API. */
@NullMarked
package io.pimdr.testkit.cases;

import org.jspecify.annotations.NullMarked;
