# The choice of which frames keep the safe-output watchdog quiet, on modules that can share a bus.
points:
  safe_trigger:
    fields:
      traffic:
        bits: 15
        label: {en: Frames that count, zh: 计入的数据}
        enum:
          0: {name: addressed, label: {en: Modbus frames for this module, zh: 发给本机的 Modbus 帧}}
          1: {name: any, label: {en: Any data received, zh: 收到的任何数据}}

behaviours:
  safe_output: {traffic: safe_trigger.traffic}
