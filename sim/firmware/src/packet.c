#include "packet.h"

#include "board.h"
#include "wire.h"

/* The first two bytes: type, secondary header flag and APID. */
#define REQUEST 0x19CFu
#define REPLY 0x09CFu
#define UNSEGMENTED 0xC000u
#define LENGTH_BIAS 7u /* the length field leaves out the primary header, and counts from 0 */
#define COBS_FULL_BLOCK 254u

/* Of IEEE 802.3. Sixteen bits would pass one damaged frame in 65,536. */
static uint32_t crc32(const uint8_t *bytes, uint32_t count)
{
    uint32_t crc = UINT32_MAX;
    for (uint32_t i = 0u; i < count; i++) {
        crc ^= bytes[i];
        for (uint32_t bit = 0u; bit < 8u; bit++) {
            crc = (crc >> 1) ^ (0xEDB88320u & (0u - (crc & 1u)));
        }
    }
    return ~crc;
}

static bool parse(const uint8_t *bytes, uint32_t count, packet_header *header)
{
    if (count < PACKET_HEADER_BYTES + PACKET_CRC_BYTES || count > PACKET_MAX_BYTES) {
        return false;
    }
    const uint32_t covered = count - PACKET_CRC_BYTES;
    header->version = bytes[6];
    header->kind = bytes[7];
    header->outcome = bytes[8];
    header->tag = wire_get(&bytes[10]);
    header->job = wire_get(&bytes[14]);
    header->body_bytes = covered - PACKET_HEADER_BYTES;
    return (wire_get(bytes) >> 16) == REQUEST && (wire_get(bytes) & UNSEGMENTED) == UNSEGMENTED &&
           (wire_get(&bytes[2]) & 0xFFFFu) == count - LENGTH_BIAS &&
           wire_get(&bytes[covered]) == crc32(bytes, covered);
}

static void append(packet_receiver *receiver, uint8_t byte)
{
    if (receiver->count < PACKET_MAX_BYTES) {
        receiver->bytes[receiver->count] = byte;
    }
    if (receiver->count <= PACKET_MAX_BYTES) {
        receiver->count++;
    }
}

bool packet_receive(packet_receiver *receiver, uint8_t byte, packet_header *header)
{
    bool sound = false;
    if (byte == 0u) {
        sound = receiver->block_left == 0u && parse(receiver->bytes, receiver->count, header);
        receiver->count = 0u;
        receiver->block_left = 0u;
        receiver->zero_follows = false;
    } else if (receiver->block_left > 0u) {
        append(receiver, byte);
        receiver->block_left--;
    } else {
        if (receiver->zero_follows) {
            append(receiver, 0u);
        }
        receiver->block_left = byte - 1u;
        receiver->zero_follows = receiver->block_left < COBS_FULL_BLOCK;
    }
    return sound;
}

static void write_byte(uint32_t value)
{
    const uint8_t byte = (uint8_t)value;
    board_write(&byte, 1u);
}

/* The leading zero ends whatever noise came before. */
static void write_frame(const uint8_t *bytes, uint32_t count)
{
    write_byte(0u);
    for (uint32_t start = 0u; start <= count;) {
        uint32_t length = 0u;
        while (length < COBS_FULL_BLOCK && start + length < count && bytes[start + length] != 0u) {
            length++;
        }
        write_byte(length + 1u);
        board_write(&bytes[start], length);
        start += length + ((length < COBS_FULL_BLOCK) ? 1u : 0u);
    }
    write_byte(0u);
}

void packet_send(uint32_t sequence, const packet_header *header, uint8_t bytes[PACKET_MAX_BYTES])
{
    const uint32_t covered = PACKET_HEADER_BYTES + header->body_bytes;
    const uint32_t length = covered + PACKET_CRC_BYTES - LENGTH_BIAS;
    (void)wire_put(bytes, (REPLY << 16) | UNSEGMENTED | (sequence & 0x3FFFu));
    bytes[4] = (uint8_t)(length >> 8);
    bytes[5] = (uint8_t)length;
    bytes[6] = header->version;
    bytes[7] = header->kind;
    bytes[8] = header->outcome;
    bytes[9] = 0u;
    (void)wire_put(wire_put(&bytes[10], header->tag), header->job);
    (void)wire_put(&bytes[covered], crc32(bytes, covered));
    write_frame(bytes, covered + PACKET_CRC_BYTES);
}
