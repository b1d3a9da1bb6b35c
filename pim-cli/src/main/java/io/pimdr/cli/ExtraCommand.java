package io.pimdr.cli;

import java.util.concurrent.Callable;

/** A subcommand that another jar on the class path provides as a service, as the lab's does. */
public interface ExtraCommand extends Callable<Integer> {}
