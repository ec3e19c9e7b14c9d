/* A transport for the generated drivers on libmodbus, over TCP or RTU. */
#ifndef LIBMODBUS_TRANSPORT_H
#define LIBMODBUS_TRANSPORT_H

#include "zhgen.h"

/**
 * Its context is a connected `modbus_t *` with the unit id set. Leave libmodbus's error recovery
 * off, as it is by default: that can send a write again.
 */
zhgen_transport_t libmodbus_transport;

#endif
