package io.pimdr.cli.membership;

import io.pimdr.cli.membership.Message.GroupRecord;
import io.pimdr.cli.membership.Message.RecordType;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * What one LAN's receivers want: the router state of IGMPv3, with no I/O.
 *
 * <p>After a leave it is the querier that asks who is left, and its query lowers our timers. While
 * we know of no querier we ask ourselves, with a proxy query.
 */
public final class MembershipTable {
  /** What the receivers want of a flow. */
  public enum Interest {
    NONE,
    WANTED,
    /** Every receiver of the group has filtered this source out. */
    EXCLUDED
  }

  /** Takes the outputs. A flow that takes another's place is reported before that one goes. */
  public interface Listener {
    /** Says what is now wanted of a flow. */
    void changed(Flow flow, Interest interest);

    /** Sends a proxy query for one group. */
    void query(Address group);

    /** Takes something that an operator can mend. The same words may come often. */
    void warn(String problem);
  }

  /**
   * How much a LAN's hosts can make us hold.
   *
   * @param groups in all
   * @param sources in all the groups together, wanted or excluded
   */
  public record Limits(int groups, int sources) {
    public static final Limits DEFAULT = new Limits(4096, 16_384);
  }

  /** This also bounds the work that one record can cause. */
  public static final int MAX_SOURCES_OF_A_GROUP = 256;

  static final Duration DEFAULT_QUERY_INTERVAL = Duration.ofSeconds(125);

  private static final int DEFAULT_ROBUSTNESS = 2;
  private static final long DEFAULT_RESPONSE = Duration.ofSeconds(10).toNanos();
  private static final long PROXY_RESPONSE = ProxyQuery.MAX_RESPONSE.toNanos();

  private static final long LONGEST_SILENCE = Duration.ofSeconds(255 + 20).toNanos();

  /** Timers are looked at no more often than this, since that takes a pass over the table. */
  private static final long SWEEP = Duration.ofMillis(100).toNanos();

  private static final class Source {
    /** NONE for one that some receivers exclude: its (*,G) forwards it until its timer ends. */
    Interest interest = Interest.NONE;

    long expiry;
  }

  private static final class Group {
    final Address address;
    final Map<Address, Source> sources = new LinkedHashMap<>();
    boolean exclude;
    long expiry;
    long v1HostUntil;
    long v2HostUntil;
    int queriesLeft;
    long nextQuery;

    Group(Address address, long now) {
      this.address = address;
      v1HostUntil = now;
      v2HostUntil = now;
      nextQuery = now;
    }
  }

  private final Listener listener;
  private final Map<Address, Group> groups = new LinkedHashMap<>();
  private Limits limits = Limits.DEFAULT;
  private Predicate<Address> ssm = MembershipTable::isInSsmRange;
  private int sourceCount;
  private int robustness = DEFAULT_ROBUSTNESS;
  private long membershipInterval =
      DEFAULT_ROBUSTNESS * DEFAULT_QUERY_INTERVAL.toNanos() + DEFAULT_RESPONSE;
  private long querierUntil;
  private long deadline;
  private long now;

  /** Makes an empty table. Times are monotonic nanoseconds. */
  public MembershipTable(long now, Listener listener) {
    this.listener = listener;
    querierUntil = now;
    deadline = now + membershipInterval;
  }

  /** {@return whether a group is in 232.0.0.0/8 or ff3x::/32} */
  public static boolean isInSsmRange(Address group) {
    return group.family() == AddressFamily.IPV4
        ? group.low() >>> 24 == 232
        : (group.high() >>> 32 & 0xfff0_ffffL) == 0xff30_0000L;
  }

  /** Sets the limits, and which groups take no (*,G). What is held already stays. */
  public void configure(Limits limits, Predicate<Address> ssm) {
    this.limits = limits;
    this.ssm = ssm;
  }

  /** Takes a message. */
  public void receive(long now, Message message) {
    this.now = now;
    if (message instanceof Message.Report report) {
      report.records().forEach(this::take);
    } else if (message instanceof Message.Query query && !query.interval().isZero()) {
      take(query);
    } else if (message instanceof Message.Query proxy && proxy.group().isZero()) {
      proxyAsked(now);
    }
  }

  /**
   * Says that a general proxy query has gone out. A Linux bridge takes one for a better querier's,
   * and is silent for 255 s. So until the querier is heard again, reports outlast that silence.
   */
  public void proxyAsked(long now) {
    querierUntil = now;
    membershipInterval = Math.max(membershipInterval, LONGEST_SILENCE);
  }

  /** {@return when to call {@link #advance}} */
  public long nextDeadline() {
    return deadline;
  }

  /** Runs the timers that are due. */
  public void advance(long now) {
    this.now = now;
    if (isPast(deadline)) {
      deadline = now + membershipInterval;
      List.copyOf(groups.values()).forEach(this::expire);
      deadline = later(deadline, now + SWEEP);
    }
  }

  /** {@return a report that gives an empty table this one's contents, with fresh timers} */
  public Message.Report contents() {
    List<GroupRecord> records = new ArrayList<>();
    for (Group group : groups.values()) {
      if (group.exclude) {
        records.add(
            new GroupRecord(RecordType.IS_EX, group.address, where(group, Interest.EXCLUDED)));
      }
      records.add(new GroupRecord(RecordType.IS_IN, group.address, where(group, Interest.WANTED)));
    }
    return new Message.Report(records);
  }

  private void take(GroupRecord record) {
    RecordType type = record.type();
    boolean anySource =
        type != RecordType.IS_IN && type != RecordType.TO_IN && type != RecordType.ALLOW;
    if (!isRoutable(record.group())
        || (anySource && type != RecordType.BLOCK && ssm.test(record.group()))) {
      return; // In the SSM range only sources can be joined (RFC 4604).
    }
    Group group = groups.get(record.group());
    if (group == null) {
      if (type == RecordType.BLOCK
          || type == RecordType.LEAVE
          || (!anySource && record.sources().isEmpty())) {
        return;
      } else if (groups.size() >= limits.groups()) {
        listener.warn("a group is refused, as there are " + groups.size() + "; raise max-groups");
        return;
      }
      group = new Group(record.group(), now);
      groups.put(record.group(), group);
    }
    apply(group, type, record.sources());
    dropIfEmpty(group);
  }

  /** An older host cannot object to a filter, nor an IGMPv1 host answer in time after a leave. */
  private void apply(Group group, RecordType type, List<Address> sources) {
    boolean v1Host = !isPast(group.v1HostUntil);
    boolean olderHost = v1Host || !isPast(group.v2HostUntil);
    switch (type) {
      case IS_IN, ALLOW -> include(group, sources);
      case IS_EX -> exclude(group, olderHost ? List.of() : sources, now + membershipInterval);
      case TO_EX -> {
        exclude(group, olderHost ? List.of() : sources, group.expiry);
        askAbout(group, sources, false);
      }
      case TO_IN, LEAVE -> {
        if (!v1Host) {
          Set<Address> kept = Set.copyOf(sources);
          askAbout(
              group,
              group.sources.keySet().stream().filter(source -> !kept.contains(source)).toList(),
              group.exclude);
        }
        include(group, sources);
      }
      case BLOCK -> {
        if (!olderHost) {
          if (group.exclude) {
            sources.forEach(source -> addIfNew(group, source, Interest.NONE, group.expiry));
          }
          askAbout(group, sources, false);
        }
      }
      case V1_REPORT -> {
        group.v1HostUntil = now + membershipInterval;
        exclude(group, List.of(), now);
      }
      case V2_REPORT -> {
        group.v2HostUntil = now + membershipInterval;
        exclude(group, List.of(), now);
      }
    }
  }

  private void include(Group group, List<Address> sources) {
    for (Address address : sources) {
      addIfNew(group, address, Interest.WANTED, now + membershipInterval);
      Source source = group.sources.get(address);
      if (source != null) {
        source.expiry = watch(now + membershipInterval);
        set(group, address, source, Interest.WANTED);
      }
    }
  }

  /**
   * The RFC deletes a wanted source that the record does not name. We leave it to its timer: it is
   * forwarded either way, and its (S,G) would come and go with each round of reports.
   */
  private void exclude(Group group, List<Address> sources, long expiryOfNew) {
    Set<Address> named = Set.copyOf(sources);
    for (Address address : List.copyOf(group.sources.keySet())) {
      Source source = group.sources.get(address);
      if (source != null && source.interest != Interest.WANTED && !named.contains(address)) {
        delete(group, address);
      }
    }
    Interest interest = group.exclude ? Interest.NONE : Interest.EXCLUDED;
    sources.forEach(source -> addIfNew(group, source, interest, expiryOfNew));
    group.expiry = watch(now + membershipInterval);
    if (!group.exclude) {
      group.exclude = true;
      listener.changed(Flow.anySource(group.address), Interest.WANTED);
    }
  }

  private void take(Message.Query query) {
    robustness = query.robustness() == 0 ? DEFAULT_ROBUSTNESS : query.robustness();
    long response = query.maxResponse().toNanos();
    if (query.group().isZero()) {
      membershipInterval = robustness * query.interval().toNanos() + response;
    }
    querierUntil = now + membershipInterval;
    Group group = groups.get(query.group());
    if (group != null && !query.suppress()) {
      lower(group, query.sources(), query.sources().isEmpty(), now + robustness * response);
    }
  }

  /** Does the querier's part if there is none. A query for the group covers its sources too. */
  private void askAbout(Group group, List<Address> sources, boolean wholeGroup) {
    if (isPast(querierUntil)
        && lower(group, sources, wholeGroup, now + DEFAULT_ROBUSTNESS * PROXY_RESPONSE)) {
      group.queriesLeft = DEFAULT_ROBUSTNESS;
      sendQueryIfDue(group);
    }
  }

  /** At most two a second for a group, and the last in time to be answered. */
  private void sendQueryIfDue(Group group) {
    if (group.queriesLeft > 0 && isPast(group.nextQuery)) {
      group.queriesLeft--;
      group.nextQuery = now + PROXY_RESPONSE / 2;
      listener.query(group.address);
    }
    if (group.queriesLeft > 0) {
      watch(group.nextQuery);
    }
  }

  /** Returns whether any timer was later than {@code expiry}. */
  private boolean lower(Group group, Collection<Address> sources, boolean wholeGroup, long expiry) {
    boolean lowered = wholeGroup && group.exclude && group.expiry - expiry > 0;
    if (lowered) {
      group.expiry = watch(expiry);
    }
    for (Address address : sources) {
      Source source = group.sources.get(address);
      if (source != null && source.interest != Interest.EXCLUDED && source.expiry - expiry > 0) {
        source.expiry = watch(expiry);
        lowered = true;
      }
    }
    return lowered;
  }

  private void expire(Group group) {
    boolean groupEnds = group.exclude && isPast(group.expiry);
    boolean unasked = group.nextQuery - (now - DEFAULT_RESPONSE) < 0 && isPast(querierUntil);
    for (Map.Entry<Address, Source> entry : List.copyOf(group.sources.entrySet())) {
      Source source = entry.getValue();
      if (source.interest != Interest.EXCLUDED && !isPast(source.expiry)) {
        watch(source.expiry);
        set(group, entry.getKey(), source, groupEnds ? Interest.WANTED : source.interest);
      }
    }
    if (groupEnds) {
      group.exclude = false;
      listener.changed(Flow.anySource(group.address), Interest.NONE);
    } else if (group.exclude) {
      watch(group.expiry);
    }
    for (Map.Entry<Address, Source> entry : List.copyOf(group.sources.entrySet())) {
      Source source = entry.getValue();
      boolean over = source.interest == Interest.EXCLUDED || isPast(source.expiry);
      if (over && group.exclude) {
        set(group, entry.getKey(), source, Interest.EXCLUDED);
      } else if (over) {
        delete(group, entry.getKey());
      }
    }
    sendQueryIfDue(group);
    if (dropIfEmpty(group) && unasked) {
      listener.warn("receivers expire because the LAN has no querier; enable one");
    }
  }

  private void addIfNew(Group group, Address address, Interest interest, long expiry) {
    if (group.sources.containsKey(address)) {
      return;
    }
    if (group.sources.size() >= MAX_SOURCES_OF_A_GROUP) {
      listener.warn("a source is ignored, as its group has " + MAX_SOURCES_OF_A_GROUP);
    } else if (sourceCount >= limits.sources()) {
      listener.warn("a source is ignored, as there are " + sourceCount + "; raise max-sources");
    } else {
      Source source = new Source();
      source.expiry = interest == Interest.EXCLUDED ? now : watch(expiry);
      group.sources.put(address, source);
      sourceCount++;
      set(group, address, source, interest);
    }
  }

  private void delete(Group group, Address address) {
    Source source = group.sources.remove(address);
    if (source != null) {
      sourceCount--;
      set(group, address, source, Interest.NONE);
    }
  }

  private void set(Group group, Address address, Source source, Interest interest) {
    if (source.interest != interest) {
      source.interest = interest;
      listener.changed(Flow.of(address, group.address), interest);
    }
  }

  private boolean dropIfEmpty(Group group) {
    return !group.exclude && group.sources.isEmpty() && groups.remove(group.address, group);
  }

  private static List<Address> where(Group group, Interest interest) {
    return group.sources.entrySet().stream()
        .filter(entry -> entry.getValue().interest == interest)
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Not 224.0.0.0/24, and for IPv6 a scope wider than the link. */
  private static boolean isRoutable(Address group) {
    long scope = group.high() >>> 48 & 0xf;
    return group.family() == AddressFamily.IPV4
        ? group.low() >>> 8 != 0xe0_0000
        : scope > 2 && scope < 0xf;
  }

  /** Makes sure that {@link #advance} is called by then, and returns the time. */
  private long watch(long time) {
    deadline = deadline - time < 0 ? deadline : time;
    return time;
  }

  private boolean isPast(long time) {
    return now - time >= 0;
  }

  private static long later(long a, long b) {
    return a - b > 0 ? a : b;
  }
}
