name: A one-way link heals as we are about to stop for the peer's data
seed: 17545
lan: {delay: 2ms, join-latency: 500ms, packet-interval: 1ms, clock-origin: 0}
routers:
  A: {address: "fe80::f6", priority: 1, hello-period: 30s, holdtime: 105s, sticky: true, standby: backup, round-trip: 5ms, drlb: off, bfd: off, host: {spt-switch: true}}
  C: {address: "fe80::7100:0:0:0", priority: 0, hello-period: 30s, holdtime: 105s, sticky: true, standby: backup, round-trip: 5ms, drlb: off, bfd: off, host: {}}
  D: {address: "fe80::b200:0:0:0", priority: 1, hello-period: 30s, holdtime: 105s, sticky: true, standby: backup, round-trip: 100us, drlb: off, bfd: off, host: {}}
flows:
  - {group: "ff0e::8000:1", rp: "2001:db8::1", count: 1, sources: ["2001:db8::7", "2001:db8::8"]}
timeline:
  - {at: 78.212ms, start: D}
  - {at: 5.697009s, start: A}
  - {at: 7.189588s, start: C}
  - {at: 177.557597s, cut: {from: D, to: A}}
  - {at: 289.604625s, heal: true}
  - {at: 491.792318s, expect: {max-abandoned: 0}}
