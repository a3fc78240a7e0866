/** The MQServer protocol, with durable queues. docs/protocols/mqserver.md describes it. */
@NullMarked
package org.simsa.modules.mq;

import org.jspecify.annotations.NullMarked;
