package io.pimdr.testkit.jqwik;

import io.pimdr.codec.AddressFamily;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Keeps a generated value to one address family. Without it, each value has either.
 *
 * <pre>{@code
 * void property(@ForAll @Family(IPV6) Flow flow, @ForAll List<@Family(IPV6) Hello> hellos)
 * }</pre>
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.PARAMETER, ElementType.TYPE_USE})
public @interface Family {
  /** {@return the family} */
  AddressFamily value();
}
