package io.pimdr.spi;

import static com.google.common.base.Preconditions.checkState;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A future that a router completes, or a stage that follows one. It refuses a wait that would hang,
 * and knows whether anybody has seen its failure.
 */
final class Answer<T extends @Nullable Object> extends CompletableFuture<T> {
  private final Thread router;
  private final CompletableFuture<?> first;
  private volatile @Nullable Answer<?> next;
  private volatile boolean read;

  Answer(Thread router) {
    this.router = router;
    first = this;
  }

  private Answer(Answer<?> previous) {
    router = previous.router;
    first = previous.first;
  }

  /** Whether it has failed, and the failure has run to the end of its stages unseen. */
  boolean isIgnored() {
    Answer<?> stage = next;
    return super.isCompletedExceptionally() && !read && (stage == null || stage.isIgnored());
  }

  @Override
  public <U> CompletableFuture<U> newIncompleteFuture() {
    Answer<U> stage = new Answer<>(this);
    next = stage;
    return stage;
  }

  private void beforeWaiting() {
    checkState(
        first.isDone() || isDone() || !Thread.currentThread().equals(router),
        "thread '%s' would wait for ever for an answer that only it can give; use thenAccept(), or"
            + " ask view()",
        router.getName());
    read = true;
  }

  @Override
  public T join() {
    beforeWaiting();
    return super.join();
  }

  @Override
  public T get() throws InterruptedException, ExecutionException {
    beforeWaiting();
    return super.get();
  }

  @Override
  public T get(long timeout, TimeUnit unit)
      throws InterruptedException, ExecutionException, TimeoutException {
    if (timeout > 0 || isDone()) {
      beforeWaiting();
    }
    return super.get(timeout, unit);
  }

  @Override
  public T getNow(T valueIfAbsent) {
    return isDone() ? join() : valueIfAbsent;
  }

  @Override
  public boolean isCompletedExceptionally() {
    boolean failed = super.isCompletedExceptionally();
    if (failed) {
      read = true;
    }
    return failed;
  }

  // These see a failure and yet pass it on, unlike handle() and exceptionally().

  @Override
  public CompletableFuture<T> whenComplete(BiConsumer<? super T, ? super Throwable> action) {
    read = true;
    return super.whenComplete(action);
  }

  @Override
  public CompletableFuture<T> whenCompleteAsync(BiConsumer<? super T, ? super Throwable> action) {
    return whenCompleteAsync(action, defaultExecutor());
  }

  @Override
  public CompletableFuture<T> whenCompleteAsync(
      BiConsumer<? super T, ? super Throwable> action, Executor executor) {
    read = true;
    return super.whenCompleteAsync(action, executor);
  }
}
