// XPath in pugixml, on a tree from shims/pugixml.cpp.
#include <pugixml.hpp>
#include <string>

namespace {

pugi::xml_document& document_of(void* tree) { return *static_cast<pugi::xml_document*>(tree); }

pugi::xpath_node_set in_document_order(const pugi::xpath_query& query, void* tree) {
    pugi::xpath_node_set nodes = query.evaluate_node_set(document_of(tree));
    nodes.sort();
    return nodes;
}

}  // namespace

extern "C" {

void* pugixml_compile(const char* expression) {
    try {
        return new pugi::xpath_query(expression);
    } catch (const pugi::xpath_exception&) {
        return nullptr;
    }
}

void pugixml_release_query(void* query) { delete static_cast<pugi::xpath_query*>(query); }

// The work that is timed. It gives the number of nodes, or the length of the string.
size_t pugixml_evaluate(void* compiled, void* tree) {
    auto& query = *static_cast<pugi::xpath_query*>(compiled);
    if (query.return_type() == pugi::xpath_type_node_set) return in_document_order(query, tree).size();
    return query.evaluate_string(document_of(tree)).size();
}

// Calls `found` with the value as a string, or with the name and the text of each node.
void pugixml_describe(void* compiled, void* tree, void (*found)(void*, const char*), void* state) {
    auto& query = *static_cast<pugi::xpath_query*>(compiled);
    if (query.return_type() != pugi::xpath_type_node_set) {
        return found(state, query.evaluate_string(document_of(tree)).c_str());
    }
    const pugi::xpath_query description("concat(name(), '=', .)");
    for (const pugi::xpath_node& node : in_document_order(query, tree)) {
        found(state, description.evaluate_string(node).c_str());
    }
}
}
