// XML Schema validation with libxml2, as a tree and as a stream.

#include <cstddef>

#include <libxml/parser.h>
#include <libxml/xmlschemas.h>

namespace {

// The type of the error differs between versions of libxml2.
template <typename Error> void ignore(void*, Error) {}

}  // namespace

extern "C" {

void* libxml2_schema_compile(const char* path) {
    xmlSetExternalEntityLoader(xmlNoNetExternalEntityLoader);
    xmlSetStructuredErrorFunc(nullptr, ignore);
    xmlSchemaParserCtxtPtr context = xmlSchemaNewParserCtxt(path);
    xmlSchemaPtr schema = xmlSchemaParse(context);
    xmlSchemaFreeParserCtxt(context);
    return schema;
}

void libxml2_schema_release(void* schema) { xmlSchemaFree(static_cast<xmlSchemaPtr>(schema)); }

bool libxml2_schema_validate(void* schema, const char* input, size_t length, bool as_stream) {
    xmlSchemaValidCtxtPtr context = xmlSchemaNewValidCtxt(static_cast<xmlSchemaPtr>(schema));
    int result = -1;
    if (as_stream) {
        // The context frees the buffer.
        xmlParserInputBufferPtr buffer = xmlParserInputBufferCreateMem(input, length, XML_CHAR_ENCODING_NONE);
        result = xmlSchemaValidateStream(context, buffer, XML_CHAR_ENCODING_NONE, nullptr, nullptr);
    } else if (xmlDocPtr tree = xmlReadMemory(input, length, nullptr, nullptr, XML_PARSE_NONET | XML_PARSE_COMPACT)) {
        result = xmlSchemaValidateDoc(context, tree);
        xmlFreeDoc(tree);
    }
    xmlSchemaFreeValidCtxt(context);
    return result == 0;
}
}
