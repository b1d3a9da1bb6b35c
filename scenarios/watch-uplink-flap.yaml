name: The uplink is down for less time than lies between two reads
seed: 2326
routers:
  C: {address: "fe80::b00:0:0:0", priority: 1, hello-period: 2s, holdtime: 7s, triggered-hello-delay: 500ms, sticky: true, standby: backup, watch-time: 800ms, drlb: off, host: {counters: true}}
  D: {address: "fe80::aa00:0:0:0", priority: 0, hello-period: 2s, holdtime: 7s, triggered-hello-delay: 500ms, sticky: true, standby: all, watch-time: 800ms, drlb: off, host: {}}
flows:
  - {group: "ff3e::8000:1", source: "2001:db8::7", count: 1}
timeline:
  - {at: 1us, start: D}
  - {at: 24us, start: C}
  - {at: 23.882717s, unreachable: {C: all}}
  - {at: 23.951905s, unreachable: {C: none}}
  - {at: 48.630094s, expect: {max-abandoned: 0}}
