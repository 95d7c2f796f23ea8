// Asks a broker what this user may do, with requests that it authorises first and then cannot carry out.
import kafkajs, { type Broker, type Cluster, type ITopicConfig, type Kafka } from 'kafkajs';
import { createMissingTopics, errorTypeOf, explain } from './client.ts';

/** No topic has this partition, so nothing can be written to it or read from it. */
const NO_PARTITION = 2 ** 31 - 1;
/** The protocol tells no version. The newest form of Fetch that a broker speaks dates it, to within a few releases. */
const FETCH_API = 1;
const FIRST_RELEASE_WITH_FETCH = new Map([
  [18, '4.1'],
  [17, '3.9'],
  [16, '3.7'],
  [15, '3.5'],
  [13, '3.1'],
  [12, '2.7'],
  [11, '2.3'],
  [4, '0.11'],
]);

/** kafkajs has this, and leaves it out of its types. */
interface Heartbeats {
  heartbeat(request: { groupId: string; groupGenerationId: number; memberId: string }): Promise<unknown>;
}

/** Each question gives what is lacking, as phrases. A failure to ask is thrown. */
export class Rights {
  private constructor(
    private readonly kafka: Kafka,
    private readonly broker: Broker & Heartbeats,
  ) {}

  static async ask<Value>(kafka: Kafka, questions: (rights: Rights) => Promise<Value>): Promise<Value> {
    const cluster = clusterOf(kafka);
    try {
      await cluster.connect();
      await cluster.refreshMetadata();
      const broker = await cluster.findBroker({ nodeId: String(cluster.getNodeIds()[0]) });
      return await questions(new Rights(kafka, broker as Broker & Heartbeats));
    } finally {
      await cluster.disconnect();
    }
  }

  async serverVersion(): Promise<string> {
    const newest = (await this.broker.apiVersions())[FETCH_API].maxVersion;
    const [, release = '0.10'] = [...FIRST_RELEASE_WITH_FETCH].find(([version]) => version <= newest) ?? [];
    return `Kafka ${release} or later, by its protocol`;
  }

  /** A topic that is missing must be one that this user could create. */
  async lacksToUse(config: ITopicConfig, { write = true, read = false } = {}): Promise<string[]> {
    const { topic } = config;
    const partition = NO_PARTITION;
    const topicData = [{ topic, partitions: [{ partition, messages: [{ value: null }] }] }];
    const topics = [{ topic, partitions: [{ partition, fetchOffset: '0', maxBytes: 1 }] }];
    const denied = [
      ...(write && (await isDenied(this.broker.produce({ topicData }))) ? ['Write'] : []),
      ...(read && (await isDenied(this.broker.fetch({ topics, maxWaitTime: 0 }))) ? ['Read'] : []),
    ];
    // A user with neither right cannot see whether the topic is there.
    if (denied.length > 0) return [`this user needs the ACL ${denied.join(' and ')} on ${topic}`];

    try {
      await createMissingTopics(this.kafka, [config], { validateOnly: true });
      return [];
    } catch (error) {
      const type = errorTypeOf(error);
      if (!type) throw error;
      return [isDenial(type) ? `${topic} is missing, and this user needs the ACL Create on it` : explain(error)];
    }
  }

  /** It only sends a heartbeat, since joining would make the group's real members give up their partitions. */
  async lacksToJoin(groupId: string): Promise<string[]> {
    const heartbeat = this.broker.heartbeat({ groupId, groupGenerationId: -1, memberId: 'crestline-check' });
    return (await isDenied(heartbeat)) ? [`this user needs the ACL Read on the group ${groupId}`] : [];
  }
}

function isDenial(errorType: string): boolean {
  return errorType.endsWith('AUTHORIZATION_FAILED');
}

/** Any other error of the broker's own shows that the request had passed its ACLs. */
async function isDenied(request: Promise<unknown>): Promise<boolean> {
  try {
    await request;
    return false;
  } catch (error) {
    const type = errorTypeOf(error);
    if (!type) throw error;
    return isDenial(type);
  }
}

/** kafkajs shows its connections to the brokers only to a consumer's assigner. That consumer is never started. */
function clusterOf(kafka: Kafka): Cluster {
  const shown: Cluster[] = [];
  const assigner: typeof kafkajs.PartitionAssigners.roundRobin = (context) => {
    shown.push(context.cluster);
    return kafkajs.PartitionAssigners.roundRobin(context);
  };
  kafka.consumer({ groupId: 'unused', partitionAssigners: [assigner] });
  return shown[0];
}
