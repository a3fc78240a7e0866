package org.simsa.forms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class FormTest {
    private final Field choice =
            Field.list("f", "Choice").option("a", "A").option("b", "B").current("a");
    private final List<String> saved = new ArrayList<>();

    private String submit(String page) {
        String command = "{'id':7,'form':{'action':'submit','elements':[" + page + "]}}";
        return new Form(Group.page("Page", choice))
                .answer(org.simsa.api.Message.of(command.replace('\'', '"')), () -> {}, () -> saved.add(choice.value()))
                .text()
                .replace('"', '\'');
    }

    @Test
    void valuesMayStandOnThePageOfALoneField() {
        assertThat(submit("{'elements':[{'id':'f','values':['a']}],'values':['b']}"))
                .contains("'status':200", "'id':7");
        assertThat(saved).containsExactly("b");
    }

    @Test
    void optionsOfTheSubmittersOwnCountForNothing() {
        assertThat(submit("{'elements':[{'id':'f','options':{'z':'Z'},'values':['z']}]}"))
                .contains("'status':202", "'action':'result'", "'values':['a']", "'error':'Choose from the options.'");
        assertThat(saved).isEmpty();
    }

    @Test
    void aListTakesOneValue() {
        assertThat(submit("{'id':'f','values':['a','b']}")).contains("Give one value.");
    }

    @Test
    void idsAreUnique() {
        assertThatThrownBy(() -> new Form(choice, Field.bool("f", "Again"))).hasMessageContaining("id f");
    }
}
