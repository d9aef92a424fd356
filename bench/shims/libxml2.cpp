#include <libxml/c14n.h>
#include <libxml/parser.h>
#include <libxml/xmlsave.h>

#include "shim.h"

namespace {

// Entities and attribute defaults of the internal subset apply, and nothing is fetched.
void* load(const char* data, size_t len) {
    xmlSetExternalEntityLoader(
        [](const char*, const char*, xmlParserCtxtPtr) -> xmlParserInputPtr { return nullptr; });
    int options = XML_PARSE_DTDATTR | XML_PARSE_NOENT | XML_PARSE_NONET | XML_PARSE_HUGE |
                  XML_PARSE_COMPACT | XML_PARSE_NOERROR | XML_PARSE_NOWARNING;
    return xmlReadMemory(data, static_cast<int>(len), nullptr, nullptr, options);
}

void release(void* tree) { xmlFreeDoc(static_cast<xmlDocPtr>(tree)); }

size_t count_from(xmlNodePtr element) {
    size_t count = 0;
    for (; element; element = xmlNextElementSibling(element)) {
        count += 1 + count_from(xmlFirstElementChild(element));
    }
    return count;
}

size_t count_elements(void* tree) {
    return count_from(xmlDocGetRootElement(static_cast<xmlDocPtr>(tree)));
}

int append(void* output, const char* data, int len) {
    static_cast<Output*>(output)->append(data, len);
    return len;
}

Bytes save(void* tree, size_t expected_len) {
    Output output(expected_len);
    xmlSaveCtxtPtr context = xmlSaveToIO(append, nullptr, &output, "UTF-8", 0);
    bool saved = xmlSaveDoc(context, static_cast<xmlDocPtr>(tree)) >= 0;
    return output.finish(xmlSaveClose(context) >= 0 && saved);
}

Bytes canonical(void* tree, size_t expected_len) {
    Output output(expected_len);
    xmlOutputBufferPtr buffer = xmlOutputBufferCreateIO(append, nullptr, &output, nullptr);
    int with_comments = 1;
    bool saved = xmlC14NDocSaveTo(static_cast<xmlDocPtr>(tree), nullptr, XML_C14N_1_0, nullptr,
                                  with_comments, buffer) >= 0;
    return output.finish(xmlOutputBufferClose(buffer) >= 0 && saved);
}

}  // namespace

extern "C" const Shim LIBXML2 = {load, release, count_elements, save, canonical};
