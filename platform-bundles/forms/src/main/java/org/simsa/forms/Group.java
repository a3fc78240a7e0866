package org.simsa.forms;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A page or a section: elements under one heading. */
public final class Group extends Element {
    private final String type;
    private final String label;
    private final List<Element> elements;

    private Group(String type, String label, Element... elements) {
        this.type = type;
        this.label = label;
        this.elements = List.of(elements);
    }

    /** Elements that are shown together, one page at a time. */
    public static Group page(String label, Element... elements) {
        return new Group("page", label, elements);
    }

    /** Elements that belong together on a page. */
    public static Group section(String label, Element... elements) {
        return new Group("section", label, elements);
    }

    @Override
    Map<String, Object> toJson() {
        List<Map<String, Object>> parts = elements.stream().map(Element::toJson).toList();
        return Json.of("type", type, "label", label, "elements", parts);
    }

    @Override
    Stream<Field> fields() {
        return elements.stream().flatMap(Element::fields);
    }
}
