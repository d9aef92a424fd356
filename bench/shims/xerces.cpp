#include <xercesc/dom/DOM.hpp>
#include <xercesc/framework/MemBufInputSource.hpp>
#include <xercesc/framework/XMLFormatter.hpp>
#include <xercesc/parsers/XercesDOMParser.hpp>
#include <xercesc/util/PlatformUtils.hpp>

#include "shim.h"

using namespace xercesc;

namespace {

void* load(const char* data, size_t len) {
    [[maybe_unused]] static const bool initialized = (XMLPlatformUtils::Initialize(), true);
    try {
        XercesDOMParser parser;
        parser.setDoNamespaces(true);
        parser.setLoadExternalDTD(false);
        parser.setDisableDefaultEntityResolution(true);
        MemBufInputSource source(reinterpret_cast<const XMLByte*>(data), len, "input");
        source.setCopyBufToStream(false);
        parser.parse(source);
        return parser.getErrorCount() == 0 ? parser.adoptDocument() : nullptr;
    } catch (...) {
        return nullptr;
    }
}

void release(void* tree) { static_cast<DOMDocument*>(tree)->release(); }

size_t count_elements(void* tree) {
    return static_cast<DOMDocument*>(tree)->getElementsByTagName(u"*")->getLength();
}

Bytes save(void* tree, size_t expected_len) {
    struct Target : XMLFormatTarget, Output {
        using Output::Output;
        void writeChars(const XMLByte* data, XMLSize_t len, XMLFormatter*) override {
            append(data, len);
        }
    } target(expected_len);
    DOMImplementation* implementation = DOMImplementationRegistry::getDOMImplementation(u"LS");
    DOMLSSerializer* serializer = implementation->createLSSerializer();
    DOMLSOutput* output = implementation->createLSOutput();
    output->setByteStream(&target);
    output->setEncoding(u"UTF-8");
    bool saved;
    try {
        saved = serializer->write(static_cast<DOMDocument*>(tree), output);
    } catch (...) {
        saved = false;
    }
    output->release();
    serializer->release();
    return target.finish(saved);
}

}  // namespace

extern "C" const Shim XERCES = {load, release, count_elements, save, nullptr};
