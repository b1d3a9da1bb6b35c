name: Two routers rescue a flow at once from a mute owner
seed: 1459
lan: {delay: 100us, join-latency: 500ms, packet-interval: 5ms, clock-origin: 0}
routers:
  B: {address: 192.0.2.39, priority: 1, hello-period: 2s, holdtime: 7s, triggered-hello-delay: 500ms, sticky: true, standby: all, watch-time: 200ms, drlb: off, host: {counters: true}}
  C: {address: 192.0.2.75, priority: 7, hello-period: 2s, holdtime: 7s, triggered-hello-delay: 500ms, sticky: true, standby: backup, watch-time: 200ms, drlb: off, host: {counters: true}}
  D: {address: 192.0.2.235, priority: 4000000000, hello-period: 2s, holdtime: 7s, triggered-hello-delay: 500ms, sticky: true, standby: backup, watch-time: 200ms, drlb: off, host: {}}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 1}
timeline:
  - {at: 1us, start: B}
  - {at: 2us, start: D}
  - {at: 170us, start: C}
  - {at: 23.208835s, mute: {D: true}}
  - {at: 32.803118s, expect: {max-abandoned: 0}}
