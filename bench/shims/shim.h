// What src/peers/native.rs expects of a C or C++ library. Keep the two in step.
#pragma once

#include <cstddef>
#include <cstdlib>
#include <cstring>

// Output from malloc, which the caller frees. Null data means failure.
struct Bytes {
    char* data;
    size_t len;
};

struct Shim {
    void* (*load)(const char* data, size_t len);  // null on failure
    void (*release)(void* tree);
    size_t (*count_elements)(void* tree);
    Bytes (*save)(void* tree, size_t expected_len);
    Bytes (*canonical)(void* tree, size_t expected_len);  // null if the library has none
};

// Large enough from the start, as `output_buffer` in src/peers/mod.rs is.
class Output {
public:
    explicit Output(size_t expected_len)
        : capacity(expected_len + expected_len / 4 + 256),
          bytes{static_cast<char*>(std::malloc(capacity)), 0} {}

    void append(const void* data, size_t len) {
        if (bytes.len + len > capacity) {
            capacity = 2 * (bytes.len + len);
            bytes.data = static_cast<char*>(std::realloc(bytes.data, capacity));
        }
        if (!bytes.data) std::abort();
        std::memcpy(bytes.data + bytes.len, data, len);
        bytes.len += len;
    }

    Bytes finish(bool succeeded) {
        if (succeeded) return bytes;
        std::free(bytes.data);
        return {nullptr, 0};
    }

private:
    size_t capacity;
    Bytes bytes;
};
