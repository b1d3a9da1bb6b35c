name: A source is switched to its own tree while its group is being handed over
lan: {packet-interval: 200ms}
defaults: {standby: none}
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20, host: {spt-switch: true}}
  C: {address: 192.0.2.3, priority: 10, host: {join-latency: 2s}}
flows:
  - {group: 239.1.1.1, rp: 203.0.113.1, sources: [198.51.100.7, 198.51.100.8], count: 5}
timeline:
  - {at: 0s, unreachable: {B: all}} # So that B sees no source while it starts.
  - {at: 0s, start: [A, B, C]}
  - {at: 300s, unreachable: {B: none}}
  - {at: 320s, stop: A}
  # B's shared tree has come, and its host is about to see the first packets.
  - {at: 320.6s, expect: {forwarding: {B: 10}}}
  - {at: 320.6s, drain: B}
  - {at: 325s, expect: {forwarding: {C: 10}, drained: [B], max-gap: 0s, max-overlap: 10ms}}
