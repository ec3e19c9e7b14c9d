#define _POSIX_C_SOURCE 200809L

#include "libmodbus_transport.h"

#include <errno.h>
#include <modbus/modbus.h>
#include <time.h>

static int transfer_bits(modbus_t *modbus, const zhgen_request_t *request, uint16_t *data)
{
    uint8_t bits[MODBUS_MAX_READ_BITS];
    int address = request->address, quantity = request->quantity;
    if (request->function == 15) {
        for (int index = 0; index < quantity; index++)
            bits[index] = (uint8_t)data[index];
        return modbus_write_bits(modbus, address, quantity, bits);
    }
    int count = request->function == 1 ? modbus_read_bits(modbus, address, quantity, bits)
                                       : modbus_read_input_bits(modbus, address, quantity, bits);
    for (int index = 0; count >= 0 && index < quantity; index++)
        data[index] = bits[index];
    return count;
}

static int transfer(modbus_t *modbus, const zhgen_request_t *request, uint16_t *data)
{
    switch (request->function) {
    case 3: return modbus_read_registers(modbus, request->address, request->quantity, data);
    case 4: return modbus_read_input_registers(modbus, request->address, request->quantity, data);
    case 5: return modbus_write_bit(modbus, request->address, data[0]);
    case 6: return modbus_write_register(modbus, request->address, data[0]);
    case 16: return modbus_write_registers(modbus, request->address, request->quantity, data);
    default: return transfer_bits(modbus, request, data);
    }
}

/** Wait for a late reply and drop it. On RTU it would pass for the answer to the next request. */
static void drain(modbus_t *modbus)
{
    uint32_t seconds, microseconds;
    modbus_get_response_timeout(modbus, &seconds, &microseconds);
    nanosleep(&(struct timespec){.tv_sec = seconds, .tv_nsec = 1000L * microseconds}, NULL);
    modbus_flush(modbus);
}

zhgen_status_t libmodbus_transport(void *context, const zhgen_request_t *request, uint16_t *data)
{
    if (transfer(context, request, data) >= 0)
        return ZHGEN_OK;
    if (EMBXILFUN <= errno && errno <= EMBXGTAR)
        return errno - MODBUS_ENOBASE;
    drain(context);
    return ZHGEN_ERROR_TRANSPORT;
}
