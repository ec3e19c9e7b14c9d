# An invented heat meter: scaled, signed and 32-bit values, in input and holding registers.
zhgen: 1
device: HeatMeter
package: heat_meter
title: {en: Example heat meter, zh: 示例热量表}
limits: {read_registers: 32}

points:
  supply_temperature: {table: input, address: 0, type: int16, scale: 0.01, unit: °C, missing: 0x8000, label: Supply temperature}
  return_temperature: {table: input, address: 1, type: int16, scale: 0.01, unit: °C, missing: 0x8000, label: Return temperature}
  power:  {table: input, address: 2, type: int32, scale: 0.001, unit: kW, label: Power, description: Negative while cooling.}
  energy: {table: input, address: 4, type: uint32, scale: 0.1, unit: kWh, label: Heat energy}
  flow:   {table: input, address: 6, type: float32, order: CDAB, unit: m³/h, label: Flow rate}
  status:
    table: input
    address: 8
    label: Status
    fields:
      sensor_fault: {bits: 0}
      air_in_pipe:  {bits: 1}
      battery:      {bits: 5-4, enum: {0: good, 1: low, 2: empty}}
  serial_number: {table: input, address: 20, type: string, words: 6, label: Serial number}

  mode:            {address: 0, access: rw, enum: {0: heating, 1: cooling, 2: auto}, label: Metering mode}
  sensor_offset:   {address: 1, type: int16, scale: 0.01, unit: K, access: rw, min: -2, max: 2, label: Sensor correction}
  pulse_weight:    {address: 2, type: uint32, scale: 0.001, unit: l, access: rw, default: 1, label: Volume per output pulse}
