name: A full plane cannot give a source its own entry when it takes the group
seed: 11384
lan: {delay: 2ms, join-latency: 500ms, packet-interval: 1ms, clock-origin: 0}
routers:
  A: {address: "fe80::79", priority: 1, hello-period: 30s, holdtime: 105s, sticky: true, standby: backup, round-trip: 5ms, drlb: off, bfd: off, host: {join-latency: 1.841138s, spt-join-latency: 624.804ms, spt-switch: true, duplicate-reports: never}}
  B: {address: "fe80::e8", priority: 1, hello-period: 30s, holdtime: 105s, sticky: true, standby: backup, round-trip: 1s, drlb: off, bfd: off, host: {}}
flows:
  - {group: "ff0e::8000:1", rp: "2001:db8::1", count: 1, sources: ["2001:db8::7", "2001:db8::8"]}
timeline:
  - {at: 361.128ms, start: A}
  - {at: 9.951624s, start: B}
  - {at: 183.649396s, drain: B}
  - {at: 183.8257995s, unreachable: {A: all}}
  - {at: 306.772191s, unreachable: {A: ["2001:db8::8"]}}
  - {at: 306.790562s, fail: {router: A, fault: forwarding-full, for: 102.238002s}}
  - {at: 359.564599s, expect: {max-abandoned: 0}}
