name: A router that has won Asserts restarts warm, and loses its uplink
seed: 10941
routers:
  A: {address: 192.0.2.161, priority: 1, hello-period: 10s, holdtime: 35s, sticky: true, standby: backup, drlb: off, bfd: off, host: {join-latency: 1.631509s, spt-join-latency: 1.350078s, spt-switch: true}}
  B: {address: 192.0.2.30, model: rfc7761, priority: 1, hello-period: 10s, holdtime: 35s, sticky: true, standby: none, drlb: off, bfd: off, host: {}}
  C: {address: 192.0.2.97, priority: 0, hello-period: 10s, holdtime: 35s, sticky: true, standby: backup, drlb: off, bfd: off, host: {}}
flows:
  - {group: 239.1.1.1, rp: 198.51.100.1, count: 1, sources: [198.51.100.7, 198.51.100.8]}
timeline:
  - {at: 7.252ms, start: A}
  - {at: 751.609ms, start: C}
  - {at: 52.973502s, restart: B}
  - {at: 121.093805s, warm-restart: {A: 28.948ms}}
  - {at: 121.123067s, unreachable: {A: all}}
  - {at: 175.782746s, expect: {max-needless-gap: 49.22s}}
