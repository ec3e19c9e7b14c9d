zhgen: 1
device: ZHIO84RM
title: {en: RS485 module with 8 digital inputs and 4 outputs, zh: RS485 8 路开关量输入 4 路开关量输出模块}
include:
  - common/module.yaml
  - common/outputs.yaml
  - common/rs485-only.yaml
  - common/safe-traffic.yaml
  - common/four-outputs.yaml
identity: {value: 0x00a3}

variants:
  ZHIO84RM-N: [npn, industrial]
  ZHIO84RM-P: [pnp, industrial]

functions:
  1: [0x300-0x307]
  2: [0x308-0x30f]
  3: [0x0-0xd, 0x100-0x10c, 0x300-0x312]
  4: {same_as: 3}
  5: [0x300-0x307]
  6: [0xc-0xd, 0x100-0x10c, 0x300-0x307]
  15: [0x300-0x307]
  16: [0x2-0xd, 0x100-0x10c, 0x300-0x307]

points:
  firmware:              {raw_range: 0x200, default: 0x200}
  counters:              {address: 0x100, count: 8, access: rw, source: "6.3"}
  user_register:         {address: 0x108, access: rw, source: "6.3"}
  # The edges come first here, so the safe-output registers are one higher than on the ZHIO88EM.
  counter_edges:         {address: 0x109, count: 8, access: rw, source: "6.3.2"}
  safe_mask:             {address: 0x10a, count: 4, access: rw, source: "6.3.3"}
  safe_trigger:          {address: 0x10b, access: rw, source: "6.3.4"}
  safe_presets:          {address: 0x10c, count: 4, access: rw, source: "6.3.5"}
  outputs:               {address: 0x300, count: 4, access: rw, table: [coil, holding], source: "6.3.6"}
  power_on_outputs:      {address: 0x304, count: 4, access: rw, table: [coil, holding], source: "6.3"}
  inputs:                {address: 0x308, count: 8, access: r, table: [discrete, holding], source: "6.3.9"}
  outputs_word:          {address: 0x310, access: r, raw_range: 0-0xf, source: "6.3.7"}
  power_on_outputs_word: {address: 0x311, access: r, raw_range: 0-0xf, source: "6.3.8"}
  inputs_word:           {address: 0x312, access: r, raw_range: 0-0xff, source: "6.3.10"}

sources:
  behaviours.edge_counters: "6.3.2"
  behaviours.power_on_outputs: "6.3.8"
  behaviours.safe_output: "6.3.3-6.3.5"

hardware:
  inputs: {source: "2.3"}
  transistors: {source: "2.4"}
  general: {source: "2.5", rows: {current: {value: < 80 mA}}}
  terminals:
    rows:
      inputs: {label: DI1-DI8}
      outputs:
        label: DO1-DO4
        value: {en: "NPN: the open collector. PNP: the source output.", zh: NPN：集电极开路输出。PNP：源输出。}
      output_commons:
        label: DO.COM
        value: {en: "NPN: ground. PNP: the negative side of the load supply.", zh: NPN：地。PNP：负载电源负极。}
  leds:
    rows: {inputs: {label: 1-8}, outputs: {label: 1-4}}

errata:
  - id: fc2-cut-short
    path: functions.2
    printed: [0x308-0x30b]
    source: "6.1"
    reason:
      en: The function table fits a 4-input model. The register list has eight inputs.
      zh: 功能码表对应的是 4 路输入的型号，而寄存器列表有八路输入。
  - id: fc3-cut-short
    path: functions.3
    printed: [0x0-0xd, 0x100-0x104, 0x300-0x30e]
    source: "6.1"
    reason:
      en: The function table fits a 4-input model. The register list has readable registers up to 0x10c and 0x312.
      zh: 功能码表对应的是 4 路输入的型号，而寄存器列表中可读寄存器到 0x10c 和 0x312 为止。
  - id: fc6-cut-short
    path: functions.6
    printed: [0xc-0xd, 0x100-0x104, 0x300-0x307]
    source: "6.1"
    reason: &writable-to-10c
      en: The function table fits a 4-input model. The register list has writable registers up to 0x10c.
      zh: 功能码表对应的是 4 路输入的型号，而寄存器列表中可写寄存器到 0x10c 为止。
  - id: fc16-cut-short
    path: functions.16
    printed: [0x2-0xd, 0x100-0x104, 0x300-0x307]
    source: "6.1"
    reason: *writable-to-10c
  - id: inputs-word-range
    path: points.inputs_word.raw_range
    printed: 0-0xf
    source: "6.3"
    reason: {en: 6.3.10 gives the word eight bits., zh: 6.3.10 写明该寄存器有八位。}
  - id: no-condition-2
    path: points.safe_trigger.description
    printed:
      en: The presets apply unless conditions 1 and 2 are both met within the delay.
      zh: 延时内未同时满足条件 1 和条件 2 时套用预设值。
    source: "6.3.5"
    reason:
      en: 6.3.4 defines only condition 1. On other models condition 2 chooses between two ports, and this one has one.
      zh: 6.3.4 只定义了条件 1。条件 2 在其它型号上用于选择端口，而本型号只有一个端口。
  - id: input-terminals
    path: hardware.terminals.rows.inputs.label
    printed: DI1-DI4
    source: "3.2"
    points: [inputs]
    reason: &eight-inputs {en: The module has eight inputs., zh: 本模块有八路输入。}
  - id: input-leds
    path: hardware.leds.rows.inputs.value
    printed: {en: Shows inputs 1-4., zh: 指示输入 1-4。}
    source: "3.3"
    reason: *eight-inputs

assumptions:
  - id: counter-edge-bits
    points: [counter_edges]
    source: "6.3.2"
    assume: {en: Only bits 7-0 choose an edge., zh: 只有第 7-0 位用于选择边沿。}
    reason: {en: "The table's row is headed bits 0-15, but its text has eight channels.", zh: 表中该行标为第 0-15 位，但正文只有八个通道。}
  - id: no-relays
    source: "2.4"
    assume: {en: There is no relay variant., zh: 没有继电器输出的型号。}
    reason: {en: Only a broken entry in the table of contents mentions one., zh: 只有目录中一条失效的条目提到继电器。}
